# A Biopac MP36 set to 30–500 Hz at 1 kHz. Range and noise are estimates.
format: 1
rate_hz: 1000
high_pass_hz: 30
low_pass_hz: 500
bits: 24
range_mv: 10
noise_uv: 3
hum_uv: 1
mains_hz: 60
