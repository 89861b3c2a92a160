"""Smoothing a stream of labels."""

from collections import deque

from myobench.core.intent import Label


class MajorityVote:
    """The commonest of the last few labels, and of those that tie, the latest."""

    def __init__(self, size: int) -> None:
        self._recent: deque[Label] = deque(maxlen=size)

    def clear(self) -> None:
        self._recent.clear()

    def add(self, label: Label) -> Label:
        self._recent.appendleft(label)
        return max(dict.fromkeys(self._recent), key=self._recent.count)
