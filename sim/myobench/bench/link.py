"""The way from the converter to the controller, in simulated time."""

from math import ceil

from pydantic import Field

from myobench.core.seeds import Seeds
from myobench.core.settings import Settings
from myobench.core.signal import Block, SignalFormat


class Link(Settings):
    """Delays are scenario values, so that results do not depend on the machine's speed."""

    block_ms: float = Field(10.0, gt=0, le=10_000)
    """Samples travel in packets of this length."""
    delay_ms: float = Field(2.0, ge=0, le=60_000)
    """From a packet's last sample to its arrival."""
    compute_ms: float = Field(5.0, ge=0, le=60_000)
    """From a packet's arrival to the decisions that it completes."""
    command_ms: float = Field(2.0, ge=0, le=60_000)
    """From a decision to its command reaching the robot."""


class Wire:
    """A link in use. Its answers depend on sample numbers alone, not on how they were read."""

    def __init__(self, link: Link, format: SignalFormat, seeds: Seeds) -> None:
        self.link = link
        self.format = format
        self.packet = max(format.count(link.block_ms / 1000), 1)

    def carry(self, block: Block) -> Block:
        """The block as it arrives."""
        return block

    def arrival_s(self, end: int) -> float:
        """When the packet arrives that completes the first `end` samples."""
        sent_s = ceil(end / self.packet) * self.packet / self.format.rate_hz
        return sent_s + self.link.delay_ms / 1000
