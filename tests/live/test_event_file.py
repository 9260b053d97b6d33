from neuromouse.live.services import EventFile
from tests.end_to_end.desk import json_lines
from tests.live.rig import Rig


def test_no_line_says_which_key_was_typed(tmp_path):
    rig, file = Rig(), EventFile(tmp_path / "events.jsonl")
    file.follow(rig.loop)
    rig.pursue("h")
    file.close()
    kind, told = None, {}
    for line in json_lines(tmp_path / "events.jsonl"):
        kind = line.get("kind", kind)
        if line["type"] in ("answered", "key"):
            told.setdefault((kind, line["type"]), set()).update(line.keys() - {"type", "t"})
    assert told["reading", "answered"] == {"label"}
    assert told["keyboard", "answered"] == told["keyboard", "key"] == set()
