# Gestures made with the upper arm alone, as by someone without a forearm. Supination is the
# biceps' own action. Pronation has no muscle here, so a hard push of the triceps' lateral head
# stands for it. Levels are estimates, as fractions of each muscle's maximum at full effort.
format: 1
gestures:
  elbow-flexion:
    muscles: {biceps: 1, brachialis: 1, triceps-long: 0.12}
  elbow-extension:
    muscles: {triceps-long: 0.9, triceps-medial: 0.8, triceps-lateral: 0.3}
  pronation:
    muscles: {triceps-lateral: 1.3, triceps-medial: 0.6, triceps-long: 0.25, brachialis: 0.2}
  supination:
    muscles: {biceps-long: 0.45, biceps-short: 0.55, triceps-lateral: 0.3, triceps-medial: 0.2}
