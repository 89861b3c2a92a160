"""What a user might write."""

import numpy as np

from myobench.core.intent import Decision


def peak(windows, rate_hz, gain=1):
    windows *= gain
    return np.abs(windows).max(axis=-1) / rate_hz


def over_the_wrong_axis(windows):
    return windows.mean(axis=0)


def broken(windows):
    raise KeyError("no such muscle")


class NearestLevel:
    """A model on raw windows."""

    def fit(self, windows, labels):
        self.names = np.unique(labels)
        self.levels = np.array([windows[labels == name].std(axis=(0, 2)) for name in self.names])
        return self

    def predict(self, windows):
        distances = np.linalg.norm(windows.std(axis=2)[:, None] - self.levels, axis=-1)
        return self.names[distances.argmin(axis=1)]


class Whole:
    """A streaming pipeline that knows nothing of gaps."""

    def __init__(self, rate_hz, window_s=0.2):
        self.length = round(window_s * rate_hz)

    def fit(self, trials, labels):
        self.names, self.levels = labels, np.array([trial.std(axis=0) for trial in trials])

    def stream(self):
        return WholeStream(self)


class WholeStream:
    def __init__(self, whole):
        self.whole, self.rows = whole, []

    def push(self, samples):
        for row in samples:
            self.rows.append(row)
            end, length = len(self.rows), self.whole.length
            if end % length == 0:
                level = np.std(self.rows[-length:], axis=0)
                nearest = np.linalg.norm(self.whole.levels - level, axis=1).argmin()
                yield Decision(self.whole.names[nearest], end - length, end)


class OnlyLabels(Whole):
    def stream(self):
        return self

    def push(self, samples):
        return ["rest"]
