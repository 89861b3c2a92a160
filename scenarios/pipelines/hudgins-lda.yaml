# MAV, ZC, SSC and WL into linear discriminant analysis: the field's usual baseline.
format: 1
window_ms: 250
step_ms: 100
features: [mav, zc, ssc, wl]
classifier: lda
