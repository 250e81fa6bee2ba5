"""The commands' JSON as Python objects."""

import re
from fractions import Fraction
from typing import Any, Self

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
# Members that hold text or a formula, even where that looks like a number.
_TEXT = {"against", "basis", "code", "function", "functions", "interval", "name", "on", "range", "weight", "written"}


class Real(float):
    """A float that also keeps every digit that the command prints.

    Arithmetic uses the nearest float. `str` gives the digits, and `exact` their value. A bound is
    proved for those digits, which may be more than a float holds.
    """

    __module__ = "hastings"
    __slots__ = ("_digits",)
    _digits: str

    def __new__(cls, digits: str) -> Self:
        number = super().__new__(cls, digits)
        number._digits = str(digits)
        return number

    @property
    def exact(self) -> Fraction:
        """The value of all the digits."""
        return Fraction(self._digits)

    def __repr__(self) -> str:
        return self._digits

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self._digits,)


class Record:
    """A JSON object of a command. Its members are attributes, and its real numbers are `Real`."""

    __module__ = "hastings"

    def __init__(self, members: dict[str, Any]) -> None:
        self._members = members

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._members:
            raise AttributeError(f"this {type(self).__name__} has no {name!r}", name=name, obj=self)
        return convert(self._members[name], is_text=name in _TEXT)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._members})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._members == other._members

    def __hash__(self) -> int:
        return hash(repr(self._members))

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={getattr(self, name)!r}' for name in self._members)})"


def convert(value: Any, is_text: bool = False) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if isinstance(value, list):
        return [convert(item, is_text) for item in value]
    return Real(value) if isinstance(value, str) and not is_text and _NUMBER.fullmatch(value) else value
