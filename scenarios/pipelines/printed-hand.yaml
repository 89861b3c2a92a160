# Seven hand postures from four channels: nine features, five discriminants, ten small networks.
format: 1
filters: {kind: band-pass, low_hz: 20, high_hz: 500, order: 4}  # Eight poles in all.
window_ms: 150
features:
  - iemg
  - mav
  - rms
  - var
  - wl
  - zc
  - ssc
  - {kind: wamp, threshold: 3, relative_to: rest-rms}
  - ssi
reducer: {kind: lda, components: 5}
classifier:
  kind: ensemble
  copies: 10
  members:
    kind: network
    hidden: 5
    activation: tanh
    training: {kind: bayesian, epochs: 50}
    outputs: softmax
