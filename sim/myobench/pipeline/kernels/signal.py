"""Kernels that run along a signal."""

import numpy as np

from myobench.core.compiled import kernel


@kernel()
def filter_sections(
    samples: np.ndarray,
    sections: np.ndarray,
    settled: np.ndarray,
    state: np.ndarray,
    out: np.ndarray,
) -> None:
    """Second-order sections in transposed direct form II, with `state` carried between calls.

    A lost row empties the state. The next sample then sets it to `settled` times its own value,
    as if that value had always been there, so that an offset causes no transient.
    """
    channels = samples.shape[1]
    for row in range(len(samples)):
        lost = False
        for channel in range(channels):
            out[row, channel] = samples[row, channel]
            lost |= not np.isfinite(samples[row, channel])
        if lost:
            state[0, 0, 0] = np.nan
            continue
        if np.isnan(state[0, 0, 0]):
            for section in range(len(sections)):
                for channel in range(channels):
                    state[section, 0, channel] = settled[section, 0] * samples[row, channel]
                    state[section, 1, channel] = settled[section, 1] * samples[row, channel]
        for section in range(len(sections)):
            b0, b1, b2 = sections[section, 0], sections[section, 1], sections[section, 2]
            a1, a2 = sections[section, 4], sections[section, 5]
            for channel in range(channels):
                x = out[row, channel]
                y = b0 * x + state[section, 0, channel]
                state[section, 0, channel] = b1 * x - a1 * y + state[section, 1, channel]
                state[section, 1, channel] = b2 * x - a2 * y
                out[row, channel] = y


@kernel()
def transpose(block: np.ndarray, signal: np.ndarray, at: int) -> bool:
    """Copies samples × channels into `signal[:, at:]`. Gives whether all of them are finite."""
    lost = False
    for row in range(len(block)):
        for channel in range(block.shape[1]):
            value = block[row, channel]
            signal[channel, np.uint64(at + row)] = value  # Unsigned, to spare a test for negatives.
            lost |= not abs(value) < np.inf
    return not lost
