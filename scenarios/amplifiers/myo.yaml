# The Myo armband: 8 bits at 200 Hz with little anti-alias filtering. The band, notches, range and
# noise are estimates from public recordings.
format: 1
rate_hz: 200
high_pass_hz: 20
low_pass_hz: 200
notches_hz: [50, 100, 150]
bits: 8
range_mv: 0.5
noise_uv: 8
orientation_rate_hz: 50
