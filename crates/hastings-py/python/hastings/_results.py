"""What the calls return."""

import base64
import html
import json
import os
import shutil
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

from . import _native
from ._errors import Unmet, warn
from ._records import Record
from ._requests import Input, doubles, request, take_outputs

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Path = str | os.PathLike[str]


class Result(Record):
    """The answer to a call. Each member of the command's JSON is an attribute.

    `str` gives what the command prints, `warnings` what it warns of, and `code` the code if `emit=` was given.
    """

    __module__ = "hastings"

    def __init__(self, text: str, answer: _native.Answer | None = None) -> None:
        super().__init__(json.loads(text))
        self._json, self._answer = text, answer
        self.warnings: list[str] = answer.warnings if answer else []
        self.code: str | None = answer.code() if answer else None

    @classmethod
    def _of(cls, answer: _native.Answer) -> Self:
        return cls(answer.json(), answer)

    def _met(self, outputs: dict[str, Path]) -> Self:
        """Writes the files that options name, gives the warnings, and raises if the request was not met."""
        # None is written unless all can be made.
        for path, text in [(path, self._output(name)) for name, path in outputs.items()]:
            _write(path, text)
        for warning in self.warnings:
            warn(warning)
        if self._answer and self._answer.shortfall:
            raise Unmet(self._answer.shortfall, self)
        return self

    def _output(self, name: str) -> str:
        if name == "output":
            return self.code or self._json
        text: str | None = getattr(self._answer, name)()
        if text is None:
            raise ValueError(f"this result has nothing to write to {name}=")
        return text

    def _drawn(self) -> _native.Answer | None:
        """The answer that has the text and the pictures."""
        return self._answer

    @cached_property
    def _text(self) -> str:
        answer = self._drawn()
        return (answer.text() if answer else self._json).rstrip("\n")

    @cached_property
    def _svg(self) -> str | None:
        answer = self._drawn()
        return answer.plot() if answer else None

    def to_json(self) -> str:
        """The object that the command prints with `--json`."""
        return self._json

    def plot(self, path: Path | None = None) -> str:
        """The error curve as SVG, which is also written to `path` if that is given."""
        return _given(self._svg, "error curve", path)

    def to_html(self, path: Path | None = None) -> str:
        """The page of a table or a comparison, which is also written to `path` if that is given."""
        return _given(self._answer and self._answer.html(), "page", path)

    def save(self, path: Path) -> None:
        """Write the JSON to a file, whole or not at all. `load` and the commands read a fit or a routine back."""
        _write(path, self._json)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        # The text of a fit ends with a rough curve, for which a notebook has the picture.
        parts = [part for part in self._text.split("\n\n") if "┤" not in part]
        page = "<pre>" + html.escape("\n\n".join(parts)) + "</pre>"
        if self._svg:
            # As an image, its styles cannot reach the rest of the notebook.
            data = base64.b64encode(self._svg.encode()).decode()
            page += f'<img alt="The error curve" style="max-width:100%" src="data:image/svg+xml;base64,{data}">'
        return page

    def __getstate__(self) -> dict[str, Any]:
        # Its JSON may not be enough to make these again. A routine's is, and its picture takes work.
        state = {**self.__dict__, "_answer": None}
        state.pop("_function", None)
        if self._answer:
            state |= {"_text": self._text} | ({} if isinstance(self, Routine) else {"_svg": self._svg})
        return state


class _Evaluable(Result):
    """What fits and routines have in common."""

    _FILE: str

    @cached_property
    def _function(self) -> _native.Function:
        return (_native.Function.of_fit if isinstance(self, Fit) else _native.Function.of_routine)(self._json)

    def _as_input(self) -> tuple[str, str]:
        return self._FILE, self._json

    def _command(self, language: str, options: dict[str, Any]) -> str | None:
        """The command for the head of the code, if there is a better one than `hastings emit`."""
        return None

    def _evaluate(self, arguments: tuple[Any, ...]) -> Any:
        import numpy as np

        function = self._function
        if len(arguments) != function.argument_count:
            raise TypeError(f"this takes {function.argument_count} argument(s), not {len(arguments)}")
        arrays = np.broadcast_arrays(*map(doubles, arguments))
        results = [np.empty(arrays[0].shape) for _ in range(function.result_count)]
        flat = [np.require(array, requirements=["C", "A"]).reshape(-1) for array in arrays]
        function.evaluate(flat, [result.reshape(-1) for result in results])
        values = [result if result.ndim else float(result) for result in results]
        return values[0] if len(values) == 1 else tuple(values)

    def emit(self, language: str, *, name: str | None = None, **options: Any) -> str:
        """The code, in a language such as "c", "rust" or "python". Options are those of `hastings emit`."""
        options["name"], outputs = name, take_outputs(options)
        fields = {"routine": Input(*self._as_input()), "to": language, "command": self._command(language, options)}
        return Result._of(_native.run("emit", request(fields | options)))._met(outputs).code or ""


class Fit(_Evaluable):
    """A polynomial or rational function, with its error. Call it on a number or an array.

    Attributes:
        coefficients: one for each of `powers`. They are empty if there are several `pieces`.
        powers: ascending. With a `center`, they are powers of x less that.
        denominator: None, or a record with its own `powers` and `coefficients`.
        error: the largest error is between `lower` and `upper`, near `at`; `known` says how that is known.
        as_run: from `check`, for code that has types: the error with rounding included.
        best_possible: a proved lower bound on the error of any coefficients of this shape, or None.
    """

    __module__ = "hastings"
    _FILE = "fit.json"
    # The options of the call, if the command could have been given them.
    _options: dict[str, Any] | None = None
    # What to call the function, if it was a callable.
    _title: str | None = None

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: "ArrayLike") -> "NDArray[np.float64]": ...
    def __call__(self, x: Any) -> Any:
        """The value in double precision, by Horner's rule, for a number or an array of any shape."""
        if not any(self._members.get(name) for name in ("coefficients", "pieces", "basis")):
            raise ValueError("the code that was checked is no polynomial or rational function, so it cannot be called")
        return self._evaluate((x,))

    def to_numpy(self, piece: int | None = None) -> Any:
        """A `numpy.polynomial.Polynomial`; or for a rational function, its numerator and its denominator.

        For a fit in pieces, say which `piece`. A centre becomes the polynomial's `domain`.
        """
        from numpy.polynomial import Polynomial

        pieces = self._members.get("pieces") or [self._members]
        if piece is None and len(pieces) > 1:
            raise ValueError(f"this fit has {len(pieces)} pieces\nhelp: choose one, as in to_numpy(piece=0)")
        chosen = pieces[piece or 0]
        if not chosen.get("powers") or any(self._members.get(name) for name in ("basis", "map_x", "map_y")):
            raise ValueError("this fit is not a polynomial in x\nhelp: call the fit itself")
        center = float(chosen.get("center", 0))

        def polynomial(part: dict[str, Any]) -> Polynomial:
            terms = dict(zip(part["powers"], map(float, part["coefficients"]), strict=True))
            dense = [terms.get(power, 0.0) for power in range(max(terms) + 1)]
            return Polynomial(dense, domain=[center - 1, center + 1])

        return (polynomial(chosen), polynomial(chosen["denominator"])) if chosen["denominator"] else polynomial(chosen)

    def _drawn(self) -> _native.Answer:
        return self._answer or _native.open_fit(self._json)

    @cached_property
    def _text(self) -> str:
        text = self._drawn().text().rstrip("\n")
        if self._title:
            text = text.replace("a table of", f"{self._title}, fitted at", 1).replace(" at these points only", "", 1)
        return text

    def _command(self, language: str, options: dict[str, Any]) -> str | None:
        # With `--emit`, the command would take `--max-error` for a promise about the code.
        if not self._options or self._options.get("max_error") is not None:
            return None
        return _native.command_line(request(self._options | options | {"emit": language}))


class Routine(_Evaluable):
    """A whole routine. Calling it gives, bit for bit, what its code would.

    Attributes:
        proved: bounds on its `absolute` and `ulp` errors, or None.
        measured: the largest `absolute` and `ulp` errors that a sweep found, or None.
        summary: its method, in a sentence.
    """

    __module__ = "hastings"
    _FILE = "routine.json"

    def __call__(self, *arguments: "ArrayLike") -> Any:
        """The result for numbers or arrays of any shape, as doubles. A routine with two results gives a pair.

        Arguments and results are real values, not the codes of an integer type. An error exit gives NaN.
        """
        return self._evaluate(arguments)

    def _as_input(self) -> tuple[str, str]:
        return f"{self.name}.json", self._json

    def _drawn(self) -> _native.Answer:
        return self._answer or _native.run("compare", request({"routines": [Input(self.name, self._json)]}))


class _Rows(Result):
    """A result that is also a sequence."""

    _ROWS: tuple[str, ...]

    @cached_property
    def _rows(self) -> list[Record]:
        return next([Record(row) for row in self._members[name]] for name in self._ROWS if name in self._members)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Record]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> list[Record]: ...
    def __getitem__(self, index: int | slice) -> Record | list[Record]:
        return self._rows[index]


class Matches(_Rows):
    """What `recover` found, best first. Each has a `function`, an `interval`, an `error` and `suspects`."""

    __module__ = "hastings"
    _ROWS = ("matches",)


class Comparison(_Rows):
    """What `compare` found for each routine: its `name`, its `absolute` and `ulp` errors, and its `cost`."""

    __module__ = "hastings"
    _ROWS = ("routines",)


class Table(_Rows):
    """The rows of a table, each with an `x` and a `value`; or the wrong entries that an audit found."""

    __module__ = "hastings"
    _ROWS = ("rows", "wrong")

    @cached_property
    def _csv(self) -> str | None:
        return self._answer.csv() if self._answer else None

    def to_csv(self, path: Path | None = None) -> str:
        """A header and the rows, which are also written to `path` if that is given."""
        return _given(self._csv, "CSV form", path)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_csv": self._csv}


def _given(text: str | None, what: str, path: Path | None) -> str:
    if text is None:
        raise ValueError(f"this result has no {what}")
    if path is not None:
        _write(path, text)
    return text


def _write(path: Path, text: str) -> None:
    """Write a file whole or not at all. A link is written through, and so is a device."""
    target = os.path.realpath(path)
    is_device = os.path.exists(target) and not os.path.isfile(target)
    draft = target if is_device else f"{target}.{os.urandom(6).hex()}.draft"
    try:
        with open(draft, "w", encoding="utf-8", newline="") as file:
            file.write(text)
        if not is_device:
            if os.path.exists(target):
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if not is_device and os.path.exists(draft):
            os.remove(draft)
