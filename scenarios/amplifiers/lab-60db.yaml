# A laboratory amplifier with a gain of 60 dB and a band of 10–500 Hz. Range and noise are
# estimates.
format: 1
rate_hz: 1000
high_pass_hz: 10
low_pass_hz: 500
bits: 16
range_mv: 10
noise_uv: 3
hum_uv: 1
