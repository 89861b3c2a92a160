"""One person's accuracies and signal figures. Recorded and virtual people get the same code."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal, stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.fidelity_people import Person, Trial, Twin
from myobench.core.signal import Samples
from myobench.pipeline import load_pipeline, loudest_stretch

FEATURES = {
    "hudgins": ["mav", "zc", "ssc", "wl"],
    "rms": ["rms"],
    "wl": ["wl"],
    "rms-ar4": ["rms", {"kind": "ar", "order": 4}],
    "ar4": [{"kind": "ar", "order": 4}],
    "zc-ssc": ["zc", "ssc"],
    "correlation": [{"kind": "covariance", "form": "correlation"}],
    "covariance": ["covariance"],
    "log-covariance": [{"kind": "covariance", "form": "log"}],
    "td-psd": ["td-psd"],
    "hjorth": ["hjorth"],
    "mnf-mdf": ["mnf", "mdf"],
}
CLASSIFIERS = {"lda": LinearDiscriminantAnalysis, "knn": KNeighborsClassifier, "nb": GaussianNB}
REFERENCE = [f"{name}-lda" for name in list(FEATURES)[:6]] + ["hudgins-knn", "hudgins-nb"]
FURTHER = [f"{name}-lda" for name in list(FEATURES)[6:]]
FIGURES = [
    "loudest channel over rest, dB",
    "loudest over quietest channel, dB",
    "median frequency, Hz",
    "95% power frequency, Hz",
    "kurtosis",
    "neighbour correlation",
    "envelope variation",
    "level variation",
]


@dataclass(frozen=True)
class Examples:
    features: Samples
    labels: np.ndarray
    repetitions: np.ndarray

    def only(self, rows: np.ndarray) -> "Examples":
        return Examples(self.features[rows], self.labels[rows], self.repetitions[rows])


def accuracies(twin: Twin, person: Person, pipelines: list[str]) -> Samples:
    """Per cent, as cases × pipelines."""

    @cache
    def trials(condition: str, snr_db: float | None) -> list[Trial]:
        kept = person[condition] if snr_db is None else noisy(person[condition], snr_db)
        return [strongest(trial, twin.rate_hz // 2) for trial in kept] if twin.brief else kept

    @cache
    def examples(features: str, condition: str, snr_db: float | None) -> Examples:
        return _examples(twin, features, trials(condition, snr_db))

    def score(pipeline: str, train: str, test: str, snr_db: float | None) -> float:
        features, classifier = pipeline.rsplit("-", 1)
        taught = examples(features, train, None)
        if train != test:
            return _accuracy(classifier, taught, examples(features, test, snr_db))
        folds = [taught.repetitions == turn for turn in np.unique(taught.repetitions)]
        return np.mean(
            [_accuracy(classifier, taught.only(~out), taught.only(out)) for out in folds]
        )

    return np.array(
        [
            [
                np.mean([score(name, *pair, case.snr_db) for pair in case.pairs])
                for name in pipelines
            ]
            for case in twin.cases
        ]
    )


def signal_figures(twin: Twin, trials: list[Trial]) -> Samples:
    """The `FIGURES`, each a median over the trials that are not rest."""
    rest_sd = np.median([middle(one).std(axis=0) for one in trials if one.label == twin.rest], 0)
    window, rows, levels = twin.rate_hz // 4, [], defaultdict(list)
    for trial in gestures(twin, trials):
        samples = middle(trial)
        sd = samples.std(axis=0)
        loudest = sd.argmax()
        loud, neighbour = samples[:, loudest], samples[:, (loudest + 1) % len(sd)]
        frequency_hz, power = signal.welch(loud, twin.rate_hz, nperseg=window)
        envelope = np.sqrt((sliding_window_view(loud, window)[:: twin.rate_hz // 10] ** 2).mean(1))
        rows.append(
            [
                *20 * np.log10(sd[loudest] / [rest_sd[loudest], sd.min()]),
                *np.interp([0.5, 0.95], np.cumsum(power) / power.sum(), frequency_hz),
                stats.kurtosis(loud, fisher=False),
                abs(np.corrcoef(loud, neighbour)[0, 1]),
                stats.variation(envelope),
            ]
        )
        levels[trial.label].append(np.linalg.norm(sd))
    return np.append(np.median(rows, 0), np.median([stats.variation(x) for x in levels.values()]))


def gestures(twin: Twin, trials: list[Trial]) -> list[Trial]:
    """The trials that are not rest, less those that were cut too short to measure."""
    return [one for one in trials if one.label != twin.rest and len(one.samples) > twin.rate_hz]


def middle(trial: Trial) -> Samples:
    count = len(trial.samples)
    half = trial.samples[count // 4 : 3 * count // 4]
    return half - half.mean(axis=0)


def noisy(trials: list[Trial], snr_db: float) -> list[Trial]:
    sd = np.concatenate([trial.samples for trial in trials]).std(axis=0) * 10 ** (-snr_db / 20)
    draw = np.random.default_rng(0).standard_normal
    return [replace(one, samples=one.samples + sd * draw(one.samples.shape)) for one in trials]


def strongest(trial: Trial, count: int) -> Trial:
    return replace(trial, samples=trial.samples[loudest_stretch(trial.samples, count)])


def _examples(twin: Twin, features: str, trials: list[Trial]) -> Examples:
    keys = {"window_ms": 500 if twin.brief else 250, "step_ms": 100, "features": FEATURES[features]}
    pipeline = load_pipeline({**keys, "classifier": "lda"}, twin.rate_hz)
    tables = [pipeline.features(trial.samples) for trial in trials]
    counts = [len(table) for table in tables]
    return Examples(
        np.concatenate(tables),
        np.repeat([trial.label for trial in trials], counts),
        np.repeat([trial.repetition for trial in trials], counts),
    )


def _accuracy(classifier: str, train: Examples, test: Examples) -> float:
    model = make_pipeline(StandardScaler(), CLASSIFIERS[classifier]())
    return 100 * model.fit(train.features, train.labels).score(test.features, test.labels)
