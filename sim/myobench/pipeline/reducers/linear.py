"""Linear projections."""

from typing import Any

from pydantic import Field

from myobench.core.intent import REST, Label
from myobench.pipeline.reducers.base import Reducer


class Pca(Reducer, kind="pca"):
    """Principal components: the directions in which the training features vary most."""

    components: int | None = Field(None, ge=1)
    """The most dimensions to keep. By default, as many as `variance_pct` needs."""
    variance_pct: float = Field(95, gt=0, le=100)
    """The share of the variance to keep, where `components` is not given."""

    def build(self, seed: int = 0, rest_label: Label = REST) -> Any:
        from myobench.pipeline.estimators.projections import PrincipalProjection

        return PrincipalProjection(self.components, self.variance_pct / 100)


class LdaReducer(Reducer, kind="lda"):
    """Fisher's discriminants: the directions that best separate the training classes."""

    components: int | None = Field(None, ge=1)
    """The most dimensions to keep. There are never more than the classes less one."""

    def build(self, seed: int = 0, rest_label: Label = REST) -> Any:
        from myobench.pipeline.estimators.projections import DiscriminantProjection

        return DiscriminantProjection(self.components)
