"""What is raised, and what is warned of."""

import os
import sys
import warnings
from collections.abc import Iterable


class Error(ValueError):
    """A refusal. Its text names the cause and the way out."""


class InputError(Error):
    """A graph, a file or an option is broken, ambiguous or impossible."""


class LimitError(Error):
    """The input is past a limit on its size."""


class InfeasibleError(Error):
    """Weights were needed, and no allowed matrix has them."""


class NoFormulaError(Error):
    """No closed form is known for this graph."""


class Note(UserWarning):
    """Something was guessed or dropped when a graph or its weights were read."""


# Tracebacks and pickles name them as users do.
for _public in (Error, InputError, LimitError, InfeasibleError, NoFormulaError, Note):
    _public.__module__ = "fdc"


def warn(notes: Iterable[str]) -> None:
    """Puts each note at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, Note, stacklevel=level)
