# Gel pairs over a wrist flexor and a wrist extensor.
format: 1
pairs:
  flexors: {muscle: fcr}
  extensors: {muscle: ecrb}
