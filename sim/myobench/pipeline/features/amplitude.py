"""How large the signal is."""

import numpy as np

from myobench.pipeline.features.base import feature
from myobench.pipeline.windows import Array, Windows


@feature("iemg")
def integrated_emg(windows: Windows) -> Array:
    """Summed absolute value."""
    return windows.sums.absolute


@feature("mav")
def mean_absolute_value(windows: Windows) -> Array:
    """Mean absolute value."""
    return windows.sums.absolute / windows.length


@feature("ssi")
def simple_square_integral(windows: Windows) -> Array:
    """Summed square."""
    return windows.sums.square


@feature("rms")
def root_mean_square(windows: Windows) -> Array:
    """Root mean square."""
    return np.sqrt(windows.sums.square / windows.length)


@feature("wl")
def waveform_length(windows: Windows) -> Array:
    """Summed absolute change between neighbouring samples."""
    return windows.sums.travel


@feature("sl")
def signal_length(windows: Windows) -> Array:
    """Mean absolute change between neighbouring samples."""
    return windows.sums.travel / (windows.length - 1)
