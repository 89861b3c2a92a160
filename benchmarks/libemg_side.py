"""LibEMG's side of `pipeline_speed.py` and `feature_agreement.py`. It runs in its own Python."""

import time
from functools import cache

import numpy as np
from libemg.emg_predictor import EMGClassifier
from libemg.feature_extractor import FeatureExtractor
from libemg.utils import get_windows

extractor = FeatureExtractor()
load = cache(np.load)


def time_features(path, names, length, step):
    samples = load(path)
    started = time.process_time()
    extractor.extract_features(names, get_windows(samples, length, step))
    return time.process_time() - started


@cache
def trained(path, length, step):
    """From a trial of each class."""
    windows = [get_windows(trial, length, step) for trial in load(path)]
    labels = np.repeat(np.arange(len(windows)), [len(trial) for trial in windows])
    features = extractor.extract_feature_group("HTD", np.concatenate(windows))
    classifier = EMGClassifier("LDA")
    classifier.fit({"training_features": features, "training_labels": labels})
    return classifier


def time_decision(trials_path, path, length, step, count):
    classifier = trained(trials_path, length, step)
    windows = get_windows(load(path)[: length + step * count], length, step)[:count]
    started = time.process_time()
    for window in windows:
        classifier.run(extractor.extract_feature_group("HTD", window[np.newaxis]))
    return (time.process_time() - started) / count


def features(path, name, length):
    windows = get_windows(load(path), length, length)
    return np.asarray(extractor.extract_features([name], windows)[name], dtype=float).tolist()
