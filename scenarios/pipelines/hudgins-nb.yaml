# MAV, ZC, SSC and WL into Gaussian naive Bayes.
format: 1
window_ms: 250
step_ms: 100
features: [mav, zc, ssc, wl]
classifier: nb
