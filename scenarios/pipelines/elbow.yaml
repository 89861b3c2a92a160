# Elbow motions from three upper-arm channels: wavelet denoising, five features, a code-word network.
# The band of 30 to 500 Hz is the amplifier's, so there is no filter here.
format: 1
window_ms: 256
min_active_ms: 100
denoise: {kind: wavelet, wavelet: sym4, rule: minimax, shrinkage: soft}
features:
  - mav
  - {kind: ssc, threshold: 1, relative_to: rest-peak, per_sample: true}
  - rms
  - sl
  - {kind: zc, threshold: 1, relative_to: rest-peak, per_sample: true}
scaling: min-max
classifier:
  kind: network
  hidden: 15
  activation: tanh
  training: {kind: momentum, rate: 0.6, momentum: 0.8, goal_mse: 0.01, epochs: 3000}
  outputs:
    kind: code-words
    codes:
      rest: "001"
      elbow-flexion: "010"
      elbow-extension: "100"
      pronation: "110"
      supination: "111"
