# A straight arm, hanging at the side.
format: 1
shoulder_deg: 0
elbow_deg: 0
