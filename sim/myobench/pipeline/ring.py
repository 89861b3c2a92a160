"""Channels that lie evenly around a limb, and what a turn of their band does to them."""

import numpy as np

from myobench.pipeline.arrays import Array, centred, ratio

MIN_RING = 6
"""Fewer channels are taken to sit on chosen muscles, where a turn has no meaning."""


def turn_matrices(turns_deg: Array, channels: int) -> Array:
    """For each turn, the matrix that gives every channel what lay that far on towards the next."""
    steps = np.asarray(turns_deg)[..., np.newaxis, np.newaxis] * channels / 360
    apart = np.arange(channels) - np.arange(channels)[:, np.newaxis] - steps
    return np.maximum(1 - np.abs((apart + channels / 2) % channels - channels / 2), 0)


def estimate_turn_deg(trained: Array, found: Array) -> float:
    """The turn that best makes one gesture's amplitudes in training into those found now.

    Only the pattern around the ring counts, so the gesture may be made harder or more gently.
    """
    turns_deg = np.array(sorted(range(-179, 181), key=abs))  # Of turns that tie, the smallest.
    before, now = (np.log(a + 0.05 * a.mean()) for a in (trained, found))
    patterns = centred(np.array([turn_matrices(turn, len(now)) @ before for turn in turns_deg]))
    likeness = ratio(patterns @ centred(now), np.linalg.norm(patterns, axis=1))
    return float(turns_deg[likeness.argmax()])
