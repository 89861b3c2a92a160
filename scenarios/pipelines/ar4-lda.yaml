# Four autoregressive coefficients, which ignore amplitude, into linear discriminant analysis.
format: 1
window_ms: 250
step_ms: 100
features: [{kind: ar, order: 4}]
classifier: lda
