"""Training on changed copies, the built-in `robust`, and finding the turn of a band."""

import numpy as np
import pytest

from myobench.core.errors import InputError
from myobench.pipeline import load_pipeline
from myobench.pipeline.augmentation import Augmentation, Originals, evenly_by_class
from tests.pipeline.signals import training

PEAKS_DEG = {"close": 10, "open": 140, "turn": 250}
FEW_COPIES = {"extends": "robust", "augment": {"windows": 1500}}


def ring(label, channels=8, samples=600, turn_deg=0, effort=1.0, noise=1.0, seed=0):
    """A gesture is a muscle at one angle under a ring of electrodes."""
    angles = np.radians(np.arange(channels) * 360 / channels + turn_deg - PEAKS_DEG.get(label, 0))
    muscle = (label != "rest") * effort * 20 * np.exp(1.5 * (np.cos(angles) - 1))
    rng = np.random.default_rng([seed, PEAKS_DEG.get(label, 0)])
    return np.hypot(muscle, noise) * rng.normal(size=(samples, channels))


def fitted(keys, rate_hz=200, scale=1.0, **shape):
    labels = ["rest", *PEAKS_DEG] * 2
    trials = [scale * ring(label, seed=seed, **shape) for seed, label in enumerate(labels, 1)]
    return load_pipeline(keys, rate_hz).fit(trials, labels)


def accuracy(pipeline, scale=1.0, **conditions):
    trials = {label: scale * ring(label, **conditions) for label in ["rest", *PEAKS_DEG]}
    return np.mean(
        [d.label == label for label, x in trials.items() for d in pipeline.stream().push(x)]
    )


def copies(change, windows, resting=()):
    rms = np.full(windows.shape[1], 3.0)
    originals = Originals(windows, 0 * windows[..., :1], np.array(resting, int), rms, None)
    augmentation = Augmentation.load({"windows": 400, "changes": {"share": 1, **change}})
    batches = list(augmentation.copies(originals, np.random.default_rng(0)))
    return tuple(map(np.concatenate, zip(*batches, strict=True)))


def test_noise_is_added_at_the_ratio_asked_for():
    noisy, _ = copies(
        {"kind": "noise", "least_snr_db": 20, "most_snr_db": 20}, np.zeros((1, 2, 99))
    )
    assert noisy.std() == pytest.approx(0.3, rel=0.02)


def test_a_weakened_gesture_keeps_its_background_and_rest_is_left_alone():
    windows = np.random.default_rng(1).normal(size=(2, 2, 2000)) * [[[1], [1]], [[10], [1]]]
    changed, sources = copies({"kind": "effort", "least": 0.1, "most": 1}, windows, resting=[0])
    assert (changed[sources == 0] == windows[0]).all()
    loud, quiet = changed[sources == 1].std(axis=-1).T
    assert (loud.min(), loud.max()) == pytest.approx((1.4, 10), rel=0.1)
    np.testing.assert_allclose(quiet, 1, atol=0.06)


def test_a_turn_moves_a_muscle_to_its_neighbours_and_leaves_few_channels_alone():
    windows = np.zeros((1, 8, 50))
    windows[0, 0] = np.resize([1, -1], 50)
    levels = copies({"kind": "turn", "most_deg": 45}, windows)[0].std(axis=-1)
    np.testing.assert_allclose(levels.mean(axis=0), [0.5, 0.25, 0, 0, 0, 0, 0, 0.25], atol=0.04)
    assert (copies({"kind": "turn"}, windows[:, :4])[0] == windows[:, :4]).all()


def test_of_a_long_training_every_class_has_its_share_of_the_originals():
    labels = np.repeat(["a", "b", "c"], [1000, 3, 50])
    assert np.unique(labels[evenly_by_class(labels, 30)], return_counts=True)[1].tolist() == [
        10,
        3,
        10,
    ]


def test_copies_teach_what_training_did_not_show():
    taught, untaught = fitted(FEW_COPIES), fitted({"extends": "robust", "augment": None})
    assert accuracy(taught) == 1
    for conditions in ({"effort": 0.25}, {"noise": 6}):
        assert accuracy(taught, **conditions) > max(accuracy(untaught, **conditions) + 0.1, 0.9)


def test_robust_decides_alike_at_any_scale_and_in_any_blocks():
    samples = np.concatenate([ring(label, effort=0.1) for label in PEAKS_DEG])
    expected, stream = (
        fitted(FEW_COPIES).stream().push(samples),
        fitted(FEW_COPIES, scale=2**-20).stream(),
    )
    assert [
        d for block in np.array_split(samples, 47) for d in stream.push(2**-20 * block)
    ] == expected


@pytest.mark.parametrize(("channels", "rate_hz"), [(2, 4000), (3, 30), (40, 200)])
def test_robust_suits_any_channel_count_and_rate(channels, rate_hz):
    shape = {"channels": channels, "samples": 3 * rate_hz}
    assert (
        accuracy(fitted({**FEW_COPIES, "augment": {"windows": 300}}, rate_hz, **shape), **shape)
        > 0.8
    )


@pytest.mark.parametrize("channels", [6, 8, 16])
@pytest.mark.parametrize("turn_deg", [0, 30, -90, 160])
def test_one_gesture_at_another_effort_tells_the_turn(channels, turn_deg):
    trial = ring("open", channels, turn_deg=turn_deg, effort=0.6)
    found = fitted("rms-lda", channels=channels).recalibrated(trial, "open").turn_deg
    assert found == pytest.approx(turn_deg, abs=5)


@pytest.mark.parametrize("keys", ["hudgins-lda", FEW_COPIES], ids=str)
def test_recalibrating_restores_accuracy_in_a_copy_that_can_be_saved(keys, tmp_path):
    original = fitted(keys)
    turned = original.recalibrated(ring("close", turn_deg=90), "close")
    turned.recalibrated(ring("open", turn_deg=135), "open").save(tmp_path / "m.myomodel")
    assert accuracy(load_pipeline(tmp_path / "m.myomodel", 200), turn_deg=135) == 1
    assert accuracy(turned, turn_deg=90) == accuracy(original) == 1
    assert accuracy(original, turn_deg=90) < 0.5


@pytest.mark.parametrize(
    ("samples", "label", "message"),
    [
        (ring("rest"), "rest", "takes a trained gesture"),
        (ring("open")[:20], "open", "at least 50 samples"),
        (0 * ring("open"), "open", "samples of signal"),
    ],
)
def test_a_trial_that_cannot_tell_the_turn_is_refused(samples, label, message):
    with pytest.raises(InputError, match=message):
        fitted("rms-lda").recalibrated(samples, label)


def test_a_few_channels_are_no_ring():
    trials, labels = training()
    with pytest.raises(InputError, match="ring of 6 channels or more"):
        load_pipeline("rms-lda", 1000).fit(trials, labels).recalibrated(trials[-1], labels[-1])
