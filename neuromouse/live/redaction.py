"""What may be written down of each event: not what the user typed, spelt, said or saved."""

from __future__ import annotations

from typing import Any

from neuromouse import events
from neuromouse.control.keyboard import WORD
from neuromouse.language.phrases import NEEDS

_SECRET = (events.Key, events.Wrote, events.Saved, events.Prompt)


class Redaction:
    def __init__(self) -> None:
        self._kind = ""

    def fields_of(self, event: events.Event) -> dict[str, Any]:
        bare = {"type": event.type, "t": event.t}
        if isinstance(event, events.RegionOffer):
            self._kind = event.kind
            return _without_words(event)
        if isinstance(event, events.Said) and event.name not in NEEDS:
            return bare | {"name": event.name}
        # With the offer before it, an answer would name the key.
        is_telling = isinstance(event, events.Answered) and self._kind in ("keyboard", "talk")
        return bare if is_telling or isinstance(event, _SECRET) else event.as_dict()


def _without_words(offer: events.RegionOffer) -> dict[str, Any]:
    fields: dict[str, Any] = offer.as_dict() | {"typing": None, "asked": None}
    if offer.typing and offer.typing.is_private:  # even which keys are lit is a hint
        return fields | {"regions": {}, "choices": [], "beacons": {}, "focus": None}
    choices = [
        choice | {"text": ""}
        for choice in fields["choices"]
        if not choice["name"].startswith(WORD) and (offer.kind != "talk" or len(choice["name"]) > 1)
    ]
    return fields | {"choices": choices}
