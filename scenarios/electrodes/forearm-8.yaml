# Eight wireless bar sensors, such as the Trigno, each over a muscle.
format: 1
pairs:
  fcr: {muscle: fcr}
  fds: {muscle: fds-ring}
  fcu: {muscle: fcu}
  pronator-teres: {muscle: pronator-teres}
  brachioradialis: {muscle: brachioradialis}
  ecrb: {muscle: ecrb}
  ed: {muscle: ed-ring}
  ecu: {muscle: ecu}
spacing_mm: 10
diameter_mm: 3
