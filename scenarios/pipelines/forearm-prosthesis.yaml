# Simultaneous movements from the RMS of three channels. Each movement has its own output, so
# two can be on at once, as in `pronation+hand-close`.
format: 1
window_ms: 200
step_ms: 100
features: rms
calibration: {min_ratio: 10, onset: 0.2}
classifier:
  kind: network
  hidden: [10, 10]
  activation: tanh
  training: {kind: levenberg-marquardt, epochs: 50}
  outputs: {kind: multi-label, threshold: 0.8}
