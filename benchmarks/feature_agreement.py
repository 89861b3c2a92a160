"""Our features beside LibEMG's on the same windows: python -m benchmarks.feature_agreement"""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import lfilter

from benchmarks.peers import LIBEMG
from benchmarks.pipeline_speed import CHANNELS, LIBEMG_SIDE, RATE_HZ
from myobench.pipeline import load_pipeline

LENGTH = 200
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Match:
    """What to write here to get one of LibEMG's features."""

    theirs: str
    ours: Any
    columns: slice = field(default_factory=lambda: slice(None))
    sign: int = 1


def _in_turn(ours: str, theirs: str, count: int) -> list[Match]:
    return [Match(name, ours, slice(k, None, count)) for k, name in enumerate(theirs.split())]


def matches() -> list[Match]:
    same = ["MAV", "RMS", "WL", "ZC", "LS", "DASDV", "SKEW", "KURT"]
    return [
        *(Match(name, name.lower()) for name in same),
        Match("IAV", "iemg"),
        Match("MAVSLP", "mavs"),
        Match("SSC", {"kind": "ssc", "inclusive": True}),
        Match("WAMP", {"kind": "wamp", "threshold": 0.002, "relative_to": "unit"}),
        Match("VAR", {"kind": "var", "centred": True}),
        Match("MFL", {"kind": "mfl", "norm": "absolute"}),
        Match("MSR", {"kind": "msr", "complex_roots": True}),
        Match("MNF", {"kind": "mnf", "padded": True}),
        Match("MDF", {"kind": "mdf", "padded": True}),
        Match("AR", {"kind": "ar", "method": "burg"}, sign=-1),
        *_in_turn("hjorth", "ACT MOB", 3),
        *_in_turn("td-psd", "M0 M2 M4 SPARSI IRF WLF", 6),
    ]


def main() -> int:
    noise = np.random.default_rng(0).normal(scale=10, size=(20 * LENGTH, CHANNELS))
    # Quantised, as a device's samples are, so that ties and zeros occur.
    samples = lfilter([1], [1, -0.6, 0.3], noise, axis=0).round() * 1.3e-4
    worst = 0.0
    print("| LibEMG | Ours | Largest difference, as a share of the largest value |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, LIBEMG.running(LIBEMG_SIDE) as libemg:
        path = Path(folder, "samples.npy")
        np.save(path, samples)
        for match in matches():
            theirs = np.array(libemg("features", path, match.theirs, LENGTH))
            pipeline = load_pipeline({"features": match.ours, "window_ms": LENGTH}, RATE_HZ)
            ours = match.sign * pipeline.features(samples)[:, match.columns]
            difference = np.abs(ours - theirs).max() / np.abs(theirs).max()
            worst = np.maximum(worst, difference)
            print(f"| {match.theirs} | {match.ours} | {difference:.1g} |")
    return 0 if worst < TOLERANCE else 1


if __name__ == "__main__":
    raise SystemExit(main())
