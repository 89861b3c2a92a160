# Gel pairs over four muscles, as for the printed hand.
format: 1
pairs:
  fds: {muscle: fds-ring}
  fcu: {muscle: fcu}
  brachioradialis: {muscle: brachioradialis}
  ed: {muscle: ed-ring}
