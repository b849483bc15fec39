"""The errors that users see. Each message names the cause and, where there is one, the cure."""

from collections.abc import Iterable
from difflib import get_close_matches


class CrossfeedError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(CrossfeedError, ValueError):
    """The input is malformed, makes no sense, or is past a stated limit (exit status 2)."""


class UndecidedError(CrossfeedError):
    """The input is fine, but no route gave an answer that we can vouch for (exit status 3)."""


class InterruptedWarning(RuntimeWarning):
    """A result holds only what was finished before Ctrl-C."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, suggesting the nearest."""
    known = list(known)
    name = str(name)[:40]
    nearest = get_close_matches(name.lower(), known, n=1)
    cure = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"
    return InputError(f"unknown {kind} {name!r}; {cure}")


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """The value, if it is an integer from low to high."""
    index = getattr(value, "__index__", None)
    if index is None or isinstance(value, bool) or not low <= index() <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {value!r:.40}")
    return int(index())
