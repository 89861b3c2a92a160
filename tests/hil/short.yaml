# As short as a live run can be and still move the arm.
format: 1
source: {electrodes: forearm-4, amplifier: stm32}
protocol: {gestures: [rest, wrist-flexion], repetitions: 1, pause_s: 0, settle_s: 0.5, hold_s: 0.7}
pipeline: {window_ms: 100, step_ms: 40, features: [mav, wl], classifier: lda}
robot: clamp-arm
