"""A board as the source of a scenario: its samples, the cues, the raw files and their replay."""
