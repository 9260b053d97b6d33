"""What the first release stored must open in every later one. Never regenerate these files."""

import json
import re
from pathlib import Path

import pytest
from sqlite_utils import Database

from neuromouse.decoding.decoder import Model
from neuromouse.history.reading import read_history
from neuromouse.history.tables import as_values
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_settings
from profiles.migrations import create_first_schema
from profiles.transfer.importing import import_profile
from tests.profiles.examples import execute

FIRST = Path(__file__).parent / "first_format"
DOCS = (Path(__file__).parents[2] / "docs/developers/data.md").read_text("utf-8")


def lay_first_database(home):
    home.mkdir()
    execute(home / "neuromouse.db", (FIRST / "database.sql").read_text("utf-8"))


def holds(found, expected):
    """Later releases may add fields, and may change none."""
    if isinstance(expected, dict):
        return all(key in found and holds(found[key], value) for key, value in expected.items())
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(holds, found, expected))
    return found == (pytest.approx(expected) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("kind", ["database", "export"])
def test_it_opens_with_its_weights_and_history(kind, neuromouse_home):
    """Its weights are six numbers that never ran. tests/methods/first_format has real ones."""
    if kind == "database":
        lay_first_database(neuromouse_home)
    with open_store() as store:
        if kind == "export":
            import_profile(store, FIRST / "ann.neuromouse")
        ann = store.profile("Ann")
        history = as_values(ann, read_history(ann))
        assert holds(history, json.loads((FIRST / "history.json").read_text("utf-8")))
        assert load_settings(store, "Ann").mode == "steer"
        active = ann.calibrations.active()["beacons"].id
        models = (
            Model.from_arrays(ann.calibrations.weights(active, adapted=a)) for a in (False, True)
        )
        assert [model.weights["filters"][1, 2] for model in models] == [5, 10]
        assert ann.click_places() == [(10, 20), (-5, 7)]
        assert ann.runs.trials(ann.runs.all()[0].id)[0].path == [[0, 0], [-1, 0]]
        assert len(ann.sessions.events(ann.sessions.all()[0].started_at)) == 1
        assert store.check() == []


def test_the_first_migration_has_not_been_edited():
    with Database(memory=True) as today, Database(memory=True) as released:
        create_first_schema(today)
        released.executescript((FIRST / "database.sql").read_text("utf-8"))
        released["_sqlite_migrations"].drop()
        assert {part.strip() for part in today.schema.split(";")} == {
            part.strip() for part in released.schema.split(";")
        }


def test_the_docs_describe_every_column_and_field_and_their_query_runs(neuromouse_home):
    lay_first_database(neuromouse_home)
    with open_store() as store:
        db, ann = store.connection.db, store.profile("Ann")
        history = as_values(ann, read_history(ann))
        (query,) = re.findall(r"```sql\n(.*?)```", DOCS, re.DOTALL)
        assert [rate for _, rate in db.execute(query)] == [40]
        columns = {t.name: t.columns_dict for t in db.tables if "sqlite_" not in t.name}
    shared = DOCS.split("In every table")[1].split("###")[0]
    for table, names in columns.items():
        section = shared + DOCS.split(f"### {table}\n")[1].split("\n##")[0]
        assert [name for name in names if f"`{name}`" not in section] == []
    for key in history.keys() - {"profile"}:
        (row,) = re.findall(rf"^\| `{key}` \| (.*) \|$", DOCS.split("## The database")[0], re.M)
        fields = history[key] if isinstance(history[key], dict) else history[key][0]
        assert re.findall(r"`(\w+)`", row) == list(fields)
