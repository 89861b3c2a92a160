# The upper arm hanging, and the forearm level.
format: 1
shoulder_deg: 0
elbow_deg: 90
