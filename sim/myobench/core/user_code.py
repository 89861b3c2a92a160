"""A user's Python, which runs only where it is named as `module:attribute`."""

import importlib
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from myobench.core.documents import folder_of, place_of
from myobench.core.errors import InputError, MyobenchError, Place

_REFERENCE = re.compile(r"[^\W\d][\w.]*:[^\W\d][\w.]*")


class UserCodeError(MyobenchError):
    """A user's code raised. That run fails, with the traceback as its cause."""

    exit_status = 1


def is_reference(text: str) -> bool:
    return bool(_REFERENCE.fullmatch(text))


@dataclass(frozen=True)
class Reference:
    """A settings field for `module:attribute`, looked for first beside the file that names it."""

    text: str
    folder: Path
    place: Place

    def __str__(self) -> str:
        return self.text

    def resolve(self) -> Any:
        module_name, _, attribute = self.text.partition(":")
        if str(self.folder) not in sys.path:
            sys.path.insert(0, str(self.folder))
            importlib.invalidate_caches()
        with self.blamed():
            try:
                module = importlib.import_module(module_name)
            except ModuleNotFoundError as error:
                if not f"{module_name}.".startswith(f"{error.name}."):
                    raise
                problem = f"no module {module_name!r} is installed or lies in {self.folder}"
                raise InputError(problem, self.place) from None
        try:
            return reduce(getattr, attribute.split("."), module)
        except AttributeError:
            raise InputError(f"{module_name} has no {attribute!r}", self.place) from None

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report an exception from inside the block as this code's, with its own traceback."""
        try:
            yield
        except MyobenchError:
            raise
        except (Exception, SystemExit) as error:
            raise UserCodeError(f"{self} raised:\n{_own_traceback(error)}", self.place) from error

    @classmethod
    def _parse(cls, value: Any) -> "Reference":
        if isinstance(value, Reference):
            return value
        if not isinstance(value, str) or not is_reference(value):
            raise ValueError(f"must be `module:attribute`, not {value!r}")
        return cls(str(value), folder_of(value), place_of(value))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_plain_validator_function(cls._parse)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return {"type": "string", "pattern": r"^[\w.]+:[\w.]+$"}


def _own_traceback(error: BaseException) -> str:
    """The traceback from the first frame that is not the bench's."""
    ours = (str(Path(__file__).parents[1]), "<frozen", str(Path(importlib.__file__).parent))
    frame = error.__traceback__
    while frame and frame.tb_frame.f_code.co_filename.startswith(ours):
        frame = frame.tb_next
    return "".join(traceback.format_exception(type(error), error, frame)).rstrip()
