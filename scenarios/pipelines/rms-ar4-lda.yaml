# Root mean square and four autoregressive coefficients into linear discriminant analysis.
format: 1
window_ms: 250
step_ms: 100
features: [rms, {kind: ar, order: 4}]
classifier: lda
