"""Seconds a click with and without hints, on the same targets in real programs' windows."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from neuromouse.bench.folder import find_people, splits_of
from neuromouse.bench.measures import new_engine
from neuromouse.bench.scenes import Scene
from neuromouse.bench.tables import table
from neuromouse.control.desktop import ScreenHints
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.events import REST, Click, Rect
from neuromouse.live.hints.service import SETTLING_S
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.closed_loop import ClosedLoop, Score, is_action, random_targets
from neuromouse.simulation.person import Person, SimulatedPerson, cued_trials, record_trials
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN, SimulatedUser

CONDITIONS = ("none", "picture", "picture and tree")
KINDS = ("controls", "anywhere")
_ANYWHERE_PX = 40
_BEACONS = ("ssvep/8", "ssvep/9.5", "ssvep/12.5", "ssvep/14")
_SIMULATED_PEOPLE = 3
_TIMEOUT_S = 240.0
_RESAMPLES = 2000

MakePerson = Callable[[int], Person]
"""From a seed. Every condition meets the same EEG."""


class Target(NamedTuple):
    place: Rect
    aim: Rect
    """The pixel that the user follows. Not the very middle, which is where the hints expect it."""


def recorded_people(folder: Path, options: ReadOptions) -> list[tuple[Model, MakePerson]]:
    """Each is calibrated on their other recordings, and points with their last."""
    people: list[tuple[Model, MakePerson]] = []
    for paths in find_people(folder).values():
        *_, split = splits_of([read_labelled(path, options) for path in paths])
        people.append((calibrate(split.calibration).model, partial(ReplayedPerson, split.test)))
    return people


def simulated_people() -> list[tuple[Model, MakePerson]]:
    def person(head: int, day: int) -> SimulatedPerson:
        return SimulatedPerson(seed=head, day=day)

    def fit(head: int) -> Model:
        trials = cued_trials((REST, *_BEACONS), repeats=8)
        return calibrate([record_trials(person(head, day=0), trials)]).model

    def on_later_days(head: int) -> MakePerson:
        return lambda seed: person(head, day=seed + 1)

    return [(fit(head), on_later_days(head)) for head in range(_SIMULATED_PEOPLE)]


def measure_hints(
    scenes: Sequence[Scene],
    people: Sequence[tuple[Model, MakePerson]],
    count: int,
    on_target_done: Callable[[], object] = lambda: None,
) -> dict[str, Any]:
    """`count` targets of each kind in each scene, dealt out among the people in turn."""
    scores: dict[tuple[str, str, str], list[Score]] = {}
    for number, (scene, kind) in enumerate(product(scenes, KINDS)):
        for index, target in enumerate(_targets(scene, kind, count, number)):
            seed = number * count + index
            model, make_person = people[seed % len(people)]
            for condition in CONDITIONS:
                attempt = _click(model, make_person(seed), seed, target, scene, condition)
                for name in (scene.name, "All"):
                    scores.setdefault((name, kind, condition), []).append(attempt)
            on_target_done()
    names = [*(scene.name for scene in scenes), "All"]
    return {
        "scenes": [
            {"name": name, "controls": len(hints.controls), "look_s": round(look_s, 2)}
            for name, hints, look_s in scenes
        ],
        "rows": [
            {"scene": name, "kind": kind, "hints": condition}
            | _figures(scores[name, kind, condition], scores[name, kind, "none"])
            for kind, name, condition in product(KINDS, names, CONDITIONS)
        ],
    }


def hints_text(report: Mapping[str, Any]) -> str:
    def saving(row: Mapping[str, Any]) -> str:
        low, high = row["saving_interval"]
        return "" if row["hints"] == "none" else f"{row['saving']:.0%} ({low:.0%} to {high:.0%})"

    header = ["scene", "targets", "hints", "s a click", "saved (95%)", "right", "wrong"]
    rows = [
        [
            *(row[key] for key in ("scene", "kind", "hints")),
            f"{row['s_per_click']:.1f}",
            saving(row),
            f"{row['right']}/{row['targets']}",
            str(row["wrong"]),
        ]
        for row in report["rows"]
    ]
    looks = [[s["name"], str(s["controls"]), f"{s['look_s']:.2f}"] for s in report["scenes"]]
    return (
        f"Zoom in real windows ({report['eeg']} EEG, simulated behaviour)\n\n"
        f"{table(header, rows)}\n\n{table(['scene', 'controls found', 's to look'], looks)}"
    )


def _targets(scene: Scene, kind: str, count: int, seed: int) -> list[Target]:
    rng, controls = np.random.default_rng(seed), scene.hints.controls
    places = random_targets(SCREEN, _ANYWHERE_PX, count, seed)
    if kind == "controls":
        places = [controls[index] for index in rng.integers(len(controls), size=count)]
    shares = rng.uniform(0.25, 0.75, (count, 2))
    return [
        Target(place, Rect(int(place.x + x * place.width), int(place.y + y * place.height), 1, 1))
        for place, (x, y) in zip(places, shares, strict=True)
    ]


def _click(
    model: Model, person: Person, seed: int, target: Target, scene: Scene, condition: str
) -> Score:
    """The hints come as late as they would in use, and the time until then counts."""
    hints: ScreenHints | None = {
        "picture": replace(scene.hints, controls=()),
        "picture and tree": scene.hints,
    }.get(condition)
    loop = ClosedLoop(new_engine(model, person, "zoom"), SimulatedUser(person, seed=seed))
    loop.run_for(2.0)  # The decoder's first window fills.
    began_s = loop.seconds
    loop.user.want(target.aim)
    while loop.seconds - began_s < _TIMEOUT_S:
        if hints and loop.seconds - began_s >= SETTLING_S + scene.look_s:
            loop.show(loop.engine.set_hints(hints))
            hints = None
        for action in filter(is_action, loop.tick()):
            is_right = isinstance(action, Click) and _does_as_meant(action, target, scene)
            return Score(1, int(is_right), int(not is_right), loop.seconds - began_s)
    return Score(1, 0, 0, _TIMEOUT_S)


def _does_as_meant(click: Click, target: Target, scene: Scene) -> bool:
    """A click anywhere in the control that holds the target counts, with or without hints."""
    aimed_at = [each for each in scene.hints.controls if each.holds(*target.aim.centre)]
    innermost = sorted(aimed_at, key=lambda each: each.width * each.height)[:1]
    return any(place.holds(click.x, click.y) for place in (target.place, *innermost))


def _figures(scores: Sequence[Score], plain: Sequence[Score]) -> dict[str, Any]:
    """The saving's 95% interval comes from resampling the targets, in pairs."""
    total = sum(scores, Score())
    ours, theirs = (np.array([score.seconds for score in each]) for each in (scores, plain))
    picks = np.random.default_rng(0).integers(len(ours), size=(_RESAMPLES, len(ours)))
    savings = 1 - ours[picks].sum(axis=1) / theirs[picks].sum(axis=1)
    return {
        "targets": total.targets,
        "right": total.right,
        "wrong": total.wrong,
        "s_per_click": total.seconds / total.targets,
        "saving": float(1 - ours.sum() / theirs.sum()),
        "saving_interval": np.percentile(savings, [2.5, 97.5]).tolist(),
    }
