"""Calling other people's readers on files that may be damaged."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from myobench.core.errors import MyobenchError
from myobench.recordings.sheet import Notes


def optional(module: str, notes: Notes) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise notes.error(f"needs {module}: pip install 'myobench[formats]'") from None


@contextmanager
def parsing(format_name: str, notes: Notes) -> Iterator[None]:
    """A library meets damage with any exception at all, or with a warning. Pass both on."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        try:
            yield
        except (MyobenchError, MemoryError):
            raise
        except Exception as error:
            detail = " ".join(str(error).split())[:120] or type(error).__name__
            cause = f"is damaged, cut short or no {format_name} file ({detail})"
            raise notes.error(cause) from None
    about_the_file = (each for each in raised if issubclass(each.category, UserWarning))
    for text in dict.fromkeys(str(each.message) for each in about_the_file):
        notes.warn(text)
