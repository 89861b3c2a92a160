# Zero crossings and slope sign changes, which ignore amplitude, into linear discriminant analysis.
format: 1
window_ms: 250
step_ms: 100
features: [zc, ssc]
classifier: lda
