"""The family of pipelines: what a scenario's `pipeline` key can be."""

from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from myobench.core import limits
from myobench.core.errors import InputError, Place
from myobench.core.intent import REST, Label
from myobench.core.parts import Part
from myobench.core.seeds import Seeds

if TYPE_CHECKING:
    from myobench.pipeline.decoder import Decoder


class PipelineSpec(Part, family="pipeline", package="myobench.pipeline", default="stages"):
    """How samples become decisions."""

    presets = "scenarios/pipelines"

    def build(self, rate_hz: float, seeds: Seeds = Seeds(0), rest_label: Label = REST) -> "Decoder":  # noqa: B008
        """A decoder for one sample rate. Raises `InputError` if the settings do not suit it."""
        if not isinstance(rate_hz, Real) or not 0 < rate_hz <= limits.RATE_HZ:
            problem = f"must be above 0 and at most {limits.RATE_HZ:,}, not {rate_hz!r}"
            raise InputError(problem, Place(key="rate_hz"))
        return self._build(float(rate_hz), seeds, rest_label)

    def _build(self, rate_hz: float, seeds: Seeds, rest_label: Label) -> "Decoder":
        raise NotImplementedError


def load_pipeline(
    pipeline: str | Path | Mapping[str, Any] | PipelineSpec,
    rate_hz: float,
    *,
    seed: int = 0,
    rest_label: Label = REST,
) -> "Decoder":
    """A pipeline from a built-in name, a YAML file, a saved model or a mapping of keys.

    `rest_label` names the class that means no movement. Rejected decisions carry it.
    """
    return PipelineSpec.load(pipeline).build(rate_hz, Seeds(seed), rest_label)
