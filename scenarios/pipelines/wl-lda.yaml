# Waveform length alone into linear discriminant analysis.
format: 1
window_ms: 250
step_ms: 100
features: [wl]
classifier: lda
