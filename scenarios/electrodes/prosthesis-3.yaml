# Gel pairs over two forearm muscles and the biceps. Needs anatomy: [forearm, upper-arm].
format: 1
pairs:
  fcu: {muscle: fcu}
  ecrl: {muscle: ecrl}
  biceps: {muscle: biceps-long}
