# The Myo armband: 8 bits at 200 Hz with little anti-alias filtering. The band, notches, range and
# noise are estimates from public recordings.
format: 1
rate_hz: 200
high_pass_hz: 12
low_pass_hz: 300
notches_hz: [50, 60, 100, 120, 150, 180]
bits: 8
range_mv: 0.6
noise_uv: 6
offset_uv: -4.5
orientation_rate_hz: 50
notch_width_hz: 6
