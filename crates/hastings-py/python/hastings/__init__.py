"""Best approximations to any function, with proved error bounds and code to paste.

    >>> import hastings
    >>> p = hastings.fit("sin(x)", on=(0, "pi/2"), degree=9, odd=True)
    >>> print(f"{p.error.upper:.3e}", p.error.known)
    3.338e-09 proved

Each call does the work of the command of the same name, and gives the same digits. Its options are
that command's flags, with `_` for `-`, and `in_` for `--in`. Bad input raises `ValueError`, and a
sound request that cannot be met raises `Unmet`.
"""

from ._calls import build, catalog, check, compare, fit, load, recover, table
from ._errors import HastingsWarning, Unmet
from ._native import VERSION as __version__
from ._records import Real, Record
from ._results import Comparison, Fit, Matches, Result, Routine, Table

__all__ = [
    "Comparison",
    "Fit",
    "HastingsWarning",
    "Matches",
    "Real",
    "Record",
    "Result",
    "Routine",
    "Table",
    "Unmet",
    "__version__",
    "build",
    "catalog",
    "check",
    "compare",
    "fit",
    "load",
    "recover",
    "table",
]
