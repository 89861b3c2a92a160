"""MyoGen's half of muap_speed.py, run in its own environment."""

import resource
import time

import myogen
import neo
import numpy as np
import quantities as pq
from myogen import simulator
from myogen.utils.neo import create_grid_signal, signal_to_grid

CPU_LIMIT_S = 900
MEMORY_LIMIT_BYTES = 12 * 2**30
resource.setrlimit(resource.RLIMIT_CPU, (CPU_LIMIT_S, CPU_LIMIT_S))
resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT_BYTES, MEMORY_LIMIT_BYTES))

np.seterr(all="ignore")  # Its conductor takes the logarithm of a bone of no radius.

UNITS = 4
myogen.set_random_seed(1)
_thresholds, _ = simulator.RecruitmentThresholds(N=UNITS, recruitment_range__ratio=3)
_muscle = simulator.Muscle(
    _thresholds, radius__mm=5 * pq.mm, fiber_density__fibers_per_mm2=0.4 / pq.mm**2
)
_muscle.distribute_innervation_centers()
_muscle.generate_muscle_fiber_centers(verbose=False)
_muscle.assign_mfs2mns(n_jobs=1, verbose=False)


def _recorder(channels, rate_hz, units=None):
    row = simulator.SurfaceElectrodeArray(channels, 1, 3 * pq.mm, 1 * pq.mm)
    return simulator.SurfaceEMG(_muscle, [row], rate_hz * pq.Hz, MUs_to_simulate=units)


def _policy(optimised):
    return simulator.ExecutionPolicy(max_workers=1, reserve_min_mib=0) if optimised else None


def size():
    """The units and the fibres of the tiny muscle."""
    return UNITS, int(sum(_muscle.resulting_number_of_innervated_fibers))


def time_building(channels, rate_hz, optimised):
    recorder = _recorder(channels, rate_hz)
    started = time.process_time()
    recorder.simulate_muaps(n_jobs=1, verbose=False, use_gpu=False, execution=_policy(optimised))
    return time.process_time() - started


def time_summing(given, answer, optimised):
    """Sum the MUAPs (units × samples × channels) at the discharges of the file `given`."""
    with np.load(given) as data:
        muaps, units, samples = data["muaps"], data["units"], data["samples"]
        rate_hz, duration_s = float(data["rate_hz"]), float(data["duration_s"])
    channels = muaps.shape[2]
    recorder = _recorder(channels, rate_hz, list(range(len(muaps))))
    group, pool, bank, trains = neo.Group(), neo.Segment(), neo.Block(), neo.Block()
    for unit, muap in enumerate(muaps):
        segment = neo.Segment()
        signal = create_grid_signal(muap[:, :, None] * pq.mV, (channels, 1), rate_hz * pq.Hz)
        segment.analogsignals.append(signal)
        group.segments.append(segment)
        times_s = (samples[units == unit] + 0.5) / rate_hz
        pool.spiketrains.append(
            neo.SpikeTrain(times_s * pq.s, duration_s * pq.s, sampling_rate=rate_hz * pq.Hz)
        )
    bank.groups.append(group)
    trains.segments.append(pool)
    recorder._muaps__Block = bank  # MyoGen has no public way to take MUAPs that it did not build.
    started = time.process_time()
    emg = recorder.simulate_surface_emg(trains, verbose=False, execution=_policy(optimised))
    elapsed = time.process_time() - started
    np.save(answer, signal_to_grid(emg.groups[0].segments[0].analogsignals[0])[:, :, 0])
    return elapsed
