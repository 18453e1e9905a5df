"""The JSON Schema, judged by an independent validator."""

import json
import tomllib
from pathlib import Path

import jsonschema
import pytest

ROOT = Path(__file__).resolve().parents[3]
SCHEMA = json.loads((ROOT / "docs/case.schema.json").read_text())
FORMAT_1 = ROOT / "tests/src/case/format-1.toml"


def test_is_a_schema():
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", [FORMAT_1, *sorted(ROOT.glob("cases/*.toml"))], ids=lambda path: path.stem)
def test_accepts_good_cases(path):
    jsonschema.validate(tomllib.loads(path.read_text(encoding="utf-8")), SCHEMA)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("blocks", "block"),
        ("[3, 2]", "[3, 0]"),
        ("lambda = -0.2", "lambda = 0.2"),
        ('"upwind"', '"downwind"'),
        ('"outflow"\n', '"open"\n'),
        ("where", "when"),
        ("end = 0.1", ""),
    ],
)
def test_refuses_bad_cases(good, bad):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(FORMAT_1.read_text().replace(good, bad)), SCHEMA)
