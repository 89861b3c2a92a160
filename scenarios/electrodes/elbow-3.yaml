# Gel pairs on the upper arm: the biceps' long head and two heads of the triceps.
format: 1
pairs:
  biceps-long: {muscle: biceps-long}
  triceps-lateral: {muscle: triceps-lateral}
  triceps-long: {muscle: triceps-long}
