"""From Python's arguments to the request of a job."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native

# No input may be larger than a table.
_MOST_BYTES = 250_000_000


class Input:
    """An entry of the catalog, or the content of a file."""

    def __init__(self, name: str, content: str | bytes | None = None) -> None:
        self.name, self.content = name, content

    def to_json(self) -> dict[str, Any]:
        if not isinstance(self.content, bytes):
            return {"name": self.name, "text": self.content}
        # Text travels more compactly than a list of bytes, and most files are plain.
        if not re.search(rb"[\x00-\x08]", self.content):
            try:
                return {"name": self.name, "text": self.content.decode()}
            except UnicodeDecodeError:
                pass
        return {"name": self.name, "bytes": list(self.content)}


def read(path: str | os.PathLike[str]) -> bytes:
    content = b""
    with open(path, "rb") as file:
        # One large read would reserve the whole limit.
        while len(content) <= _MOST_BYTES and (more := file.read(max(len(content), 1 << 16))):
            content += more
    if len(content) > _MOST_BYTES:
        raise ValueError(f"{path} is larger than the limit of 250 MB")
    return content


def _is_file(text: str) -> bool:
    """Whether text is the name of a file, or like `kernel.c` can only be meant as one."""
    return os.path.isfile(text) or bool(re.fullmatch(r"[\w./-]+\.[A-Za-z]{1,5}", text))


def source(given: object, name: str) -> Input:
    """A SOURCE or a ROUTINE: a result, a catalog name, a path, a file's text or bytes, or numbers."""
    if hasattr(given, "_as_input"):
        return Input(*given._as_input())
    if isinstance(given, str) and _native.in_catalog(given):
        return Input(given)
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_file(given)):
        return Input(os.fspath(given), read(given))
    if isinstance(given, str | bytes):
        return Input(name, given)
    if hasattr(given, "read"):
        return Input(str(getattr(given, "name", name)), given.read())
    if isinstance(given, Iterable):
        return Input(name, ", ".join(str(plain(number)) for number in given))
    raise TypeError(f"{name} must be text, a path, a result or a list of numbers, not {type(given).__name__}")


def points(given: Any, name: str) -> Input:
    """A table: a pair of arrays, an array of pairs, a data frame, a path, or a file's text or bytes."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and "\n" not in given):
        return Input(os.fspath(given), read(given))
    if hasattr(given, "to_csv") and hasattr(given, "columns"):
        return Input(name, given.to_csv(index=False))
    if isinstance(given, str | bytes) or hasattr(given, "read"):
        return source(given, name)
    import numpy as np

    columns = [doubles(column) for column in given]
    if len(columns) != 2 and all(column.shape == (2,) for column in columns):
        columns = list(np.array(columns).reshape(-1, 2).T)
    if len(columns) != 2 or any(column.ndim != 1 for column in columns):
        raise ValueError(f"{name} is not a table of x and y\nhelp: give two flat arrays, as in {name}=(xs, ys)")
    return Input(name, _native.points_to_csv(*map(np.ascontiguousarray, columns)))


def doubles(values: Any) -> Any:
    """An array of doubles. A masked value becomes NaN, and no imaginary part is dropped."""
    import numpy as np

    if np.iscomplexobj(values):
        raise TypeError("complex numbers are not supported")
    if hasattr(values, "filled") and hasattr(values, "mask"):
        values = values.astype(np.float64).filled(np.nan)
    return np.asarray(values, dtype=np.float64)


def plain(value: Any) -> Any:
    """An option's value in JSON. A number goes as its shortest digits, as it would be typed."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Input):
        return value.to_json()
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    if callable(value) and not isinstance(value, numbers.Number) and not hasattr(value, "free_symbols"):
        raise ValueError("a formula is needed here, not a callable\nhelp: write it as text, as in 'sin(x)', or use fit")
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", str(value)) if isinstance(value, float) else str(value)


def ends(on: Any) -> tuple[float, float]:
    """The nearest float to each end of an interval."""
    given = plain(on)
    return _native.interval(":".join(map(str, given)) if isinstance(given, list) else str(given))


def take_outputs(options: dict[str, Any]) -> dict[str, Any]:
    """Removes the options that name files to write, which a job does not take, and gives those that are set."""
    paths = {name: options.pop(name, None) for name in ("output", "plot", "html", "header", "self_test")}
    return {name: os.fspath(path) for name, path in paths.items() if path is not None}


def request(options: Mapping[str, Any]) -> str:
    return json.dumps({name: plain(value) for name, value in options.items() if value is not None})
