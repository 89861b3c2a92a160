"""Channels that lie evenly around a limb, and what a turn of their band does to them."""

import numpy as np

from myobench.pipeline.arrays import Array

MIN_RING = 6
"""Fewer channels are taken to sit on chosen muscles, where a turn has no meaning."""


def turn_matrices(turns_deg: Array, channels: int) -> Array:
    """For each turn, the matrix that gives every channel what lay that far on towards the next."""
    steps = np.asarray(turns_deg)[..., np.newaxis, np.newaxis] * channels / 360
    apart = np.arange(channels) - np.arange(channels)[:, np.newaxis] - steps
    return np.maximum(1 - np.abs((apart + channels / 2) % channels - channels / 2), 0)
