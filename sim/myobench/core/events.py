"""The log of what happened in a session."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Event:
    time_s: float
    kind: str
    """For example `cue`, `intent`, `decision`, `mode`, `safety` or `link`."""
    text: str


@dataclass
class EventLog:
    """Events as they were noted. Listeners hear each at once."""

    events: list[Event] = field(default_factory=list)
    listeners: list[Callable[[Event], None]] = field(default_factory=list)

    def note(self, time_s: float, kind: str, text: str) -> None:
        event = Event(time_s, kind, text)
        self.events.append(event)
        for listener in self.listeners:
            listener(event)

    def leading_to(self, time_s: float, count: int = 8) -> list[Event]:
        """The last events up to a moment, oldest first."""
        earlier = [event for event in self.events if event.time_s <= time_s]
        return sorted(earlier, key=lambda event: event.time_s)[-count:]
