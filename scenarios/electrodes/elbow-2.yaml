# Gel pairs on the upper arm: the long head of the biceps and the lateral head of the triceps.
format: 1
pairs:
  biceps-long: {muscle: biceps-long}
  triceps-lateral: {muscle: triceps-lateral}
