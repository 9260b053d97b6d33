"""Characters a minute on the keyboard, and the keys that come of only reading it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from neuromouse.bench.hints import MakePerson
from neuromouse.bench.measures import new_engine
from neuromouse.bench.tables import Report, table
from neuromouse.decoding.decoder import Model
from neuromouse.events import Key, RegionOffer, Said
from neuromouse.simulation.closed_loop import ClosedLoop
from neuromouse.simulation.user import SimulatedUser

SENTENCES = (
    "could you bring me some water",
    "the nurse said my chest sounds clear",
    "tell marta the parcel came on tuesday",
    "we should repaint the kitchen in spring",
)
_SECONDS_A_CHARACTER, _OPENING_S = 30.0, 180.0


def keys_of(text: str) -> list[str]:
    return ["space" if character == " " else character for character in text]


def measure_writing(
    people: Sequence[tuple[Model, MakePerson]], rest_s: float, advance: Callable[[], object]
) -> Report:
    rows = []
    for model, make_person in people:
        written = np.sum([_write(model, make_person, n) for n in range(len(SENTENCES))], axis=0)
        characters, wanted, seconds = written.tolist()
        rows.append(
            {
                "characters_per_min": 60 * characters / seconds,
                "finished": characters / wanted,
                "strays_per_10_min": _strays(model, make_person, rest_s) * 600 / rest_s,
            }
        )
        advance()
    return {"people": rows, "mean": {key: np.mean([row[key] for row in rows]) for key in rows[0]}}


def writing_text(report: Report) -> str:
    named = [*enumerate(report["people"], start=1), ("mean", report["mean"])]
    rows = [
        [
            str(name),
            f"{row['characters_per_min']:.1f}",
            f"{row['finished']:.0%}",
            f"{row['strays_per_10_min']:.1f}",
        ]
        for name, row in named
    ]
    return table(["person", "characters a minute", "finished", "stray keys in 10 min"], rows)


def _at_keyboard(model: Model, make_person: MakePerson, seed: int) -> ClosedLoop:
    person = make_person(seed)
    loop = ClosedLoop(new_engine(model, person, "zoom"), SimulatedUser(person, seed=seed))
    loop.pursue("keyboard", timeout_s=_OPENING_S)
    return loop


def _write(model: Model, make_person: MakePerson, index: int) -> tuple[int, int, float]:
    """The characters that a program got rightly, those that were wanted, and the seconds."""
    loop, wanted = _at_keyboard(model, make_person, index), keys_of(SENTENCES[index] + " ")
    began_s, typed = loop.seconds, list[str]()
    for event in loop.pursue(*wanted, timeout_s=_SECONDS_A_CHARACTER * len(wanted)):
        if isinstance(event, Key):
            typed = typed[:-1] if event.key == "backspace" else [*typed, event.key]
    right = next(count for count in range(len(wanted), -1, -1) if typed[:count] == wanted[:count])
    return right, len(wanted), loop.seconds - began_s


def _strays(model: Model, make_person: MakePerson, rest_s: float) -> int:
    """Whenever it has closed it is opened again, and every other time a word is begun first."""
    strays, open_s, seed = 0, 0.0, len(SENTENCES)
    while open_s < rest_s:
        loop, seed = _at_keyboard(model, make_person, seed), seed + 1
        loop.pursue(*"th" * (seed % 2))
        loop.user.want()
        began_s = loop.seconds - 1  # so that someone who cannot open it comes to an end too
        while _is_open(loop) and open_s + loop.seconds - began_s < rest_s:
            strays += any(isinstance(event, Key | Said) for event in loop.tick())
        open_s += loop.seconds - began_s
    return strays


def _is_open(loop: ClosedLoop) -> bool:
    return isinstance(loop.engine.offer, RegionOffer) and loop.engine.offer.kind == "keyboard"
