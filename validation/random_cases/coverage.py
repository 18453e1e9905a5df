"""Which keys of the key table the random cases draw. The schema is that table, and a test keeps it so."""

import json
from collections.abc import Iterator

from .. import ROOT
from .draft import Draft
from .frame import Frame, tables_of


def all_keys() -> set[str]:
    """Each key, and each choice of a key that has choices, as in "scheme.limiter = shock"."""
    schema = json.loads((ROOT / "docs/case.schema.json").read_text(encoding="utf-8"))
    tables = {name: table.get("properties") for name, table in schema["properties"].items()}
    tables["data.NAME"] = schema["properties"]["data"]["additionalProperties"]["anyOf"][1]["properties"]
    tables["boundary.SIDE"] = schema["definitions"]["part"]["anyOf"][1]["properties"]
    tables["inflows.NAME"] = schema["properties"]["inflows"]["additionalProperties"]["properties"]
    keys = set(tables) - {"data.NAME", "boundary.SIDE", "inflows.NAME"}
    for name, table in tables.items():
        for key, description in (table or {}).items():
            keys.add(f"{name}.{key}")
            keys |= {f"{name}.{key} = {choice}" for choice in description.get("enum", [])}
    return keys


def keys_of(draft: Draft) -> set[str]:
    return set(_keys_of(draft))


def _keys_of(draft: Draft) -> Iterator[str]:
    tables = list(tables_of(draft, Frame.drawn(draft.seed)).items())
    tables += [("data.NAME", entry) for entry in draft["data"].values() if isinstance(entry, dict)]
    tables += [("inflows.NAME", entry) for entry in draft["inflows"].values()]
    for side in draft["boundary"].values():
        for part in side if isinstance(side, list) else [side]:
            tables.append(
                ("boundary.SIDE", {"kind": part} if isinstance(part, str) else {"kind": "state"} | part)
            )
    for name, table in tables:
        yield name
        for key, value in table.items():
            path = f"{name}.{key}" if name else key
            yield from (path, f"{path} = {value}")
