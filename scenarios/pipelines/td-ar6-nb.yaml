# Seven time-domain features and AR6, reduced by LDA, into naive Bayes.
format: 1
window_ms: 200
step_ms: 100
features: td-ar6
reducer: lda
classifier: nb
