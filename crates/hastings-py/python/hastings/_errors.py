"""What the package raises, and warns with."""

import os
import sys
import warnings
from typing import Any


class Unmet(Exception):
    """The request is sound, but cannot be met. The command would exit with status 1.

    `best` is the best result that was reached, or None if there was none.
    """

    __module__ = "hastings"

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best


class HastingsWarning(UserWarning):
    """Something to know about a result, such as what was assumed or left out."""

    __module__ = "hastings"


def warn(message: str) -> None:
    """Warn, at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HastingsWarning, stacklevel=level)
