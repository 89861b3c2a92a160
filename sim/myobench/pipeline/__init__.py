"""Samples to decisions: filters, denoising, windows, features, classifiers and votes."""

from myobench.pipeline.decoder import Decoder
from myobench.pipeline.spec import PipelineSpec, load_pipeline
from myobench.pipeline.training import UNLABELLED
from myobench.pipeline.windows import loudest_stretch

__all__ = ["UNLABELLED", "Decoder", "PipelineSpec", "load_pipeline", "loudest_stretch"]
