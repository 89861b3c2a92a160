"""Signals for the tests of this package."""

import numpy as np

GAINS = {"rest": [1, 1, 1], "close": [12, 3, 2], "open": [2, 4, 12], "turn": [3, 12, 3]}


def trial(label, samples=1500, seed=0, effort=1.0):
    """Noise whose size on three channels tells the gesture."""
    gains = 1 + effort * (np.array(GAINS[label]) - 1)
    rng = np.random.default_rng([seed, list(GAINS).index(label)])
    return 1e-5 * gains * rng.normal(size=(samples, 3))


def training(repetitions=2):
    labels = [label for label in GAINS for _ in range(repetitions)]
    return [trial(label, seed=seed) for seed, label in enumerate(labels, 1)], labels


def wandering(samples=2400, seed=0):
    """A signal that drifts between gestures, so that many windows are close calls."""
    rng = np.random.default_rng(seed)
    knots = rng.uniform(1, 10, (3, 12))
    gains = np.array([np.interp(np.linspace(0, 11, samples), range(12), row) for row in knots])
    return 1e-5 * gains.T * rng.normal(size=(samples, 3))
