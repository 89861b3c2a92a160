# An amplifier into an NI USB-6009: 14 bits at 1 kHz. Band, range and noise are estimates.
format: 1
rate_hz: 1000
high_pass_hz: 20
low_pass_hz: 500
bits: 14
range_mv: 5
noise_uv: 4
hum_uv: 2
mains_hz: 60
