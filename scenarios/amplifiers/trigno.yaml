# Delsys Trigno sensors, filtered to 10–400 Hz at 2 kHz. Range and noise are estimates.
format: 1
rate_hz: 2000
high_pass_hz: 10
low_pass_hz: 400
low_pass_order: 4
bits: 16
range_mv: 5.5
noise_uv: 3
