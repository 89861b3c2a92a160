# A straight arm, reaching forward.
format: 1
shoulder_deg: 90
elbow_deg: 0
