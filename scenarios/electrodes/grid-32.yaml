# A grid of 8 × 4 channels over the finger extensors.
format: 1
grids: [{muscle: ed-ring, rows: 8, columns: 4, pitch_mm: 10}]
spacing_mm: 10
diameter_mm: 3
