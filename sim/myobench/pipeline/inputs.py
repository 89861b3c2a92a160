"""Whatever a caller passes as samples or labels, checked and made uniform."""

import re
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myobench.core import limits
from myobench.core.errors import InputError
from myobench.core.intent import Label


def as_samples(value: Any, channels: int | None, name: str = "the samples") -> NDArray[Any]:
    """A numeric array of samples × channels. An array that is one already is not copied."""
    if type(value) is np.ndarray and value.shape[1:] == (channels,) and value.dtype.kind == "f":
        return value  # A live stream asks many times a second.
    try:
        samples = np.asarray(value)
        if samples.dtype.kind == "O":
            samples = samples.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, in rows of equal length") from None
    if samples.dtype.kind not in "fiu":
        raise InputError(f"{name} must be real numbers, not {samples.dtype.name}")
    if samples.ndim in (1, 2) and len(samples) == 0:
        return np.empty((0, channels or (samples.shape[1] if samples.ndim == 2 else 0)))
    if samples.ndim == 1 and channels in (None, 1):
        samples = samples[:, np.newaxis]
    if samples.ndim != 2:
        hint = " Pass one sample as a row: [sample]." * (samples.shape == (channels,))
        raise InputError(f"{name} must be shaped samples × channels, not {samples.shape}.{hint}")
    found = samples.shape[1]
    if channels is not None and found != channels:
        hint = " Are they channels × samples? Transpose them." * (len(samples) == channels)
        raise InputError(f"found {found} channels in {name}, but training has {channels}.{hint}")
    if not 1 <= found <= limits.CHANNELS:
        raise InputError(
            f"found {found} channels in {name}, and a pipeline takes 1 to {limits.CHANNELS}. "
            "Rows must be samples, and columns channels."
        )
    return samples


def as_label(value: Any) -> Label:
    """A plain string or integer. A whole float counts, as `numpy.loadtxt` gives them."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Real) and abs(float(value)) < 2**63 and float(value).is_integer():
        return int(value)  # type: ignore[call-overload]
    raise InputError(f"a label must be a name or a whole number, not {value!r}")


def is_numeral(label: Label) -> bool:
    """Whether a name is a whole number, written as `str` would write it."""
    return isinstance(label, str) and bool(re.fullmatch("0|-?[1-9][0-9]{0,17}", label))


def in_order(labels: Collection[Label]) -> tuple[Label, ...]:
    return tuple(sorted(labels, key=int if all(map(is_numeral, labels)) else None))
