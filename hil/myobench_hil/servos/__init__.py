"""Real servos that follow the simulated robot."""
