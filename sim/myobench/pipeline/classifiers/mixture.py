"""Discriminant analysis for classes that take several forms."""

from typing import Any

from pydantic import Field

from myobench.core.intent import REST, Label
from myobench.pipeline.classifiers.base import Classifier, random_state


class Mixture(Classifier, kind="mixture"):
    """LDA with several means for each class, such as a gesture made gently, hard or in noise."""

    subclasses: int = Field(8, ge=1, le=256)
    """The most means for each class. They are found by k-means."""
    shrinkage: float = Field(0.05, gt=0, le=1)
    """How far the shared covariance is drawn towards its diagonal."""

    def build(self, seed: int = 0, rest_label: Label = REST) -> Any:
        from myobench.pipeline.estimators.mixture import MixtureDiscriminant

        return MixtureDiscriminant(self.subclasses, self.shrinkage, random_state(seed))
