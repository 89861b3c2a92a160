"""The physiology that every virtual person shares, and how far people differ.

The values began as estimates from the ranges usual in the field, and most were then fitted so that
the twin scenarios resemble real recordings (docs/fidelity.md). Those for fatigue, loads and turning
are estimates alone. A `SPREAD` is the SD of a logarithm: 0.2 means about ±20%.
"""

# Tissue.
MUSCLE_ACROSS_S_M = 0.1
MUSCLE_ALONG_S_M = 0.2
FAT_S_M = 0.075
SKIN_S_M = 1.0  # an effective value, after Roeleveld and others (1997), as MyoGen also uses

# Fibres.
INTRACELLULAR_S_M = 1.01
FIBRE_SHARE = 0.55  # of a muscle's cross-section
SPIKE_V = 0.096  # A in Rosenfalck's action potential, A (t/τ)³ exp(−t/τ)
SPIKE_S = 0.1e-3  # τ
SPIKE_AT_M_S = 4.0  # the velocity at which τ holds: faster fibres have briefer spikes
AFTER_POTENTIAL_V = 0.021  # the slow end of repolarisation
AFTER_POTENTIAL_S = 6e-3
ARRIVAL_SCATTER_S = 0.11e-3  # between the fibres of a bundle
ENDPLATE_SCATTER = 0.72  # within a unit, over the spread between units
FIBRE_LENGTH_SPREAD = 0.16
TENDON_TAPER = 0.2  # the share of a bundle's length over which its fibres end
FIBRE_ANGLE_SD_DEG = 5.5

# Motor units, after Fuglevand's pool model.
SIZE_RANGE = 39.0  # the largest unit over the smallest
SIZE_SPREAD = 0.32
TERRITORY_SHARE = 0.052  # of the fibres in a unit's territory, those that are its own
FIRST_THRESHOLD = 0.004
LAST_THRESHOLD = 0.52
THRESHOLD_RANGE = 14.0
LOWEST_RATE_HZ = 8.0
RATE_GAIN_HZ = 30.0  # for the whole range of activation
PEAK_RATE_HZ = 35.0
INTERVAL_VARIATION = 0.2
VELOCITY_RANGE = 0.16  # from the first unit to the last, over the mean
VELOCITY_SPREAD = 0.05

# Build: differences between people.
GIRTH_SPREAD = 0.09
FAT_SPREAD = 0.45
MUSCLE_PLACE_SD_DEG = 6.0
MUSCLE_SIZE_SPREAD = 0.15
ENDPLATE_SD_MM = 12.0
MUSCLE_VELOCITY_SPREAD = 0.084
MUSCLE_LENGTH_SPREAD = 0.19
MUSCLE_SPIKE_SPREAD = 0.23  # in duration, as the mix of fibre types differs
PERSON_VELOCITY_SPREAD = 0.06

# Putting electrodes on.
BAND_ALONG_SD_MM = 10.0
BAND_AROUND_SD_DEG = 15.0
PAIR_PLACE_SD_MM = 3.0
PAIR_ANGLE_SD_DEG = 6.0
AGAIN_ALONG_SD_MM = 6.0  # on another day
AGAIN_AROUND_SD_MM = 4.5
GAIN_SPREAD = 0.15
SKIN_IMPEDANCE_SPREAD = 0.6  # between people
CONTACT_IMPEDANCE_SPREAD = 0.5  # between one person's electrodes
POOR_CONTACT = 60.0  # its impedance over that of a good one
MAINS_FIELD_SPREAD = 0.9  # between places and days
HUM_HARMONICS = (1.0, 0.05, 0.05)

# Habits: a person's own way of making each gesture.
SKILL_SPREAD = 0.25
SHAKINESS_SPREAD = 0.45
VIGOUR_SPREAD = 0.25
PERSON_REACTION_SPREAD = 0.3
GESTURE_VIGOUR_SPREAD = 0.28
HABIT_SPREAD = 0.4
CO_CONTRACTION = 0.14
CO_CONTRACTION_SPREAD = 0.48
DAY_HABIT_SPREAD = 0.16
SITTING_HABIT_SPREAD = 0.12
SITTING_VIGOUR_SPREAD = 0.1
POSITION_HABIT_SPREAD = 0.11
RESTING_TONE = 0.0016
TONE_SPREAD = 0.7

# One repetition.
LEVEL_SPREAD = 0.12
PRECISION_GAIN = 0.9  # that spread falls with this power of the effort
PATTERN_SPREAD = 0.18
WAVER = 0.098
MUSCLE_WAVER = 0.095
WAVER_S = 0.5
FEEDBACK_RESIDUE = 0.15  # of the variation in level, what is left when the person can see it
FEEDBACK_PATTERN_RESIDUE = 0.86  # the same for the variation between muscles
REACTION_S = 0.28
REACTION_SPREAD = 0.25
RISE_S = 0.25
UNHURRIED_RISE_S = 0.57  # into a gesture that a cue asks for
PACE_SPREAD = 0.25
OVERSHOOT = 0.7
OVERSHOOT_SPREAD = 0.55
SETTLE_S = 1.1
BURST_TIMING_SD = 0.038  # as a share of the gesture
BRIEF_RESIDUE = 0.57  # a quick movement is repeated more exactly than a hold
BRIEF_VIGOUR = 1.9  # a quick movement, against a hold at the same effort

# Holding the arm: the activation that each demand takes with the forearm level.
ELBOW_HOLDING = 0.051
ELBOW_HOLDING_PER_KG = 0.04
WRIST_HOLDING = 0.028
WRIST_HOLDING_PER_KG = 0.06
MOVING_PER_KG = 0.25  # how much harder a muscle that bears the load works in a gesture
GRIP_PER_KG = 0.03
ROTATION_HOLDING = 0.04  # at the end of the forearm's range
SAG_MM = 2.6  # how far gravity draws muscles under the skin

# Exhaustion.
FATIGUE_SLOWING = 0.3
FATIGUE_DRIVE = 0.5
FATIGUE_WAVER = 1.0

# Turning the forearm.
TURN_S = 0.3
TURN_SPREAD = 0.05
SWAY_DEG = 0.5
