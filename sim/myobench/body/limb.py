"""One person's limb segment: its build, and the fibres of every motor unit in it."""

from dataclasses import dataclass

import numpy as np

from myobench.body import population
from myobench.body.anatomy import Anatomy, Muscle
from myobench.body.conductor import Cylinder
from myobench.core.seeds import Seeds
from myobench.core.signal import Samples

BUNDLES = 4
"""A unit's fibres are gathered into this many bundles, spread over its territory."""
GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True, slots=True, eq=False)
class Pool:
    """A muscle's units in order of recruitment. Fibre arrays are units × bundles."""

    muscle: Muscle
    middle_deg: float
    middle_endplate_mm: float
    briskness: float
    """The usual duration of a spike over that in this muscle."""
    threshold: Samples
    area_mm2: Samples
    """The summed cross-section of each unit's fibres."""
    velocity_m_s: Samples
    radius_mm: Samples
    around_rad: Samples
    endplate_mm: Samples
    slant_rad: Samples
    half_lengths_mm: Samples
    """From the end plate to each tendon: units × bundles × 2."""


@dataclass(frozen=True, slots=True, eq=False)
class Limb:
    anatomy: Anatomy
    cylinder: Cylinder
    pools: dict[str, Pool]


def spread(random: np.random.Generator, sd: float, size: int | tuple[int, ...] = ()) -> Samples:
    """Log-normal factors about 1, without the far tails that no person shows."""
    return np.exp(sd * np.clip(random.standard_normal(size), -2.5, 2.5))


def grow_limb(anatomy: Anatomy, person: Seeds) -> Limb:
    # One stream for the whole person, so that their segments are of the same build.
    random, variation = person.generator("build"), anatomy.variation
    girth = float(spread(random, variation * population.GIRTH_SPREAD))
    fat = float(spread(random, variation * population.FAT_SPREAD))
    speed = float(spread(random, variation * population.PERSON_VELOCITY_SPREAD))
    cylinder = Cylinder(anatomy.radius_mm * girth, anatomy.fat_mm * fat, anatomy.skin_mm)
    pools = {
        name: _grow_pool(muscle, anatomy, girth, speed, person.generator("muscle", name))
        for name, muscle in anatomy.muscles.items()
    }
    return Limb(anatomy, cylinder, pools)


def _grow_pool(
    muscle: Muscle, anatomy: Anatomy, girth: float, speed: float, random: np.random.Generator
) -> Pool:
    variation, count = anatomy.variation, muscle.units
    middle_deg = muscle.around_deg + random.normal(0, variation * population.MUSCLE_PLACE_SD_DEG)
    endplate_mm = muscle.endplate_mm + random.normal(0, variation * population.ENDPLATE_SD_MM)
    width_rad = np.radians(muscle.width_deg) * spread(
        random, variation * population.MUSCLE_SIZE_SPREAD
    )
    speed *= muscle.velocity_m_s
    speed *= float(spread(random, variation * population.MUSCLE_VELOCITY_SPREAD))
    fibre_mm = muscle.fibre_mm * spread(random, variation * population.MUSCLE_LENGTH_SPREAD)
    briskness = speed / population.SPIKE_AT_M_S
    briskness *= float(spread(random, variation * population.MUSCLE_SPIKE_SPREAD))
    outer_mm = (anatomy.radius_mm - muscle.depth_mm) * girth
    inner_mm = outer_mm - muscle.thickness_mm * girth

    rank = (np.arange(count) + 0.5) / count
    size = population.SIZE_RANGE**rank * spread(random, population.SIZE_SPREAD, count)
    muscle_mm2 = width_rad * (outer_mm**2 - inner_mm**2) / 2
    area_mm2 = population.FIBRE_SHARE * muscle_mm2 * size / size.sum()
    territory_mm = np.sqrt(area_mm2 / population.TERRITORY_SHARE / np.pi)[:, None]

    # Units of like size tile the muscle, as its fibres must all belong to one.
    order = np.arange(count)[:, None]
    across = (order * GOLDEN + random.random()) % 1
    down = (order * np.sqrt(2) + random.random()) % 1
    bundles = (count, BUNDLES)
    bearing = 2 * np.pi * (np.arange(BUNDLES) / BUNDLES + random.random((count, 1)))
    reach_mm = territory_mm * np.sqrt(random.random(bundles))
    centre_mm = np.sqrt(inner_mm**2 + down * (outer_mm**2 - inner_mm**2))
    radius_mm = _reflect(centre_mm + reach_mm * np.sin(bearing), inner_mm, outer_mm)
    across = _reflect(across + reach_mm * np.cos(bearing) / (centre_mm * width_rad), 0, 1)

    velocity = 1 + population.VELOCITY_RANGE * (rank - 0.5)
    velocity *= spread(random, population.VELOCITY_SPREAD, count)
    endplates_mm = endplate_mm + random.normal(0, muscle.endplate_spread_mm, (count, 1))
    slant_deg = muscle.slant_deg + random.normal(0, population.FIBRE_ANGLE_SD_DEG, (count, 1))
    stagger = random.normal(0, population.ENDPLATE_SCATTER, bundles)
    lengths = spread(random, population.FIBRE_LENGTH_SPREAD, (*bundles, 2))
    return Pool(
        muscle=muscle,
        middle_deg=middle_deg,
        middle_endplate_mm=endplate_mm,
        briskness=briskness,
        threshold=_thresholds(rank),
        area_mm2=area_mm2,
        velocity_m_s=speed * velocity,
        radius_mm=radius_mm,
        around_rad=np.radians(middle_deg) + (across - 0.5) * width_rad,
        endplate_mm=endplates_mm + muscle.endplate_spread_mm * stagger,
        slant_rad=np.broadcast_to(np.radians(slant_deg), bundles),
        half_lengths_mm=fibre_mm / 2 * lengths,
    )


def _thresholds(rank: Samples) -> Samples:
    """Many units are recruited early, and few late."""
    first, last = population.FIRST_THRESHOLD, population.LAST_THRESHOLD
    steepness = population.THRESHOLD_RANGE
    return first + (last - first) * (steepness**rank - 1) / (steepness - 1)


def _reflect(value: Samples, low: float, high: float) -> Samples:
    """Fold what lies outside a muscle back into it."""
    width = high - low
    return high - np.abs((value - low) % (2 * width) - width)
