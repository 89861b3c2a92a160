# Gel pairs on the upper arm: the long heads of the biceps and the triceps.
format: 1
pairs:
  biceps-long: {muscle: biceps-long}
  triceps-long: {muscle: triceps-long}
