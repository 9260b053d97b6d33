"""Each setting that a caregiver can change, with its sentence of explanation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from neuromouse.desktop.keys import SWITCH_KEYS
from neuromouse.language.translation import tr
from neuromouse.methods.registry import usual_kinds
from neuromouse.training.wizard.wording import method_name


class Entry(NamedTuple):
    """A list if it has `choices`, a slider if it has a `step`, and otherwise a tick box."""

    name: str
    title: str
    explanation: str
    choices: Sequence[tuple[str, Any]] = ()
    step: float = 0.0
    show: Callable[[float], str] = str


def _in(unit: str) -> Callable[[float], str]:
    return lambda value: f"{value:g} {unit}"


def _seconds(value: float) -> str:
    return _in(tr("second") if value == 1 else tr("seconds"))(value)


def _caution(value: float) -> str:
    names = (tr("Fastest"), tr("Fast"), tr("Balanced"), tr("Careful"), tr("Most careful"))
    return names[round(value * (len(names) - 1))]


def _minutes(*counts: float) -> list[tuple[str, float]]:
    return [(tr("{count:g} min").format(count=count), 60.0 * count) for count in counts]


def pointing(calibrated: Collection[str]) -> list[Entry]:
    methods = [(method_name(method), method) for method in usual_kinds() if method in calibrated]
    return [
        Entry(
            "point_by",
            tr("Point with"),
            tr("What moves the pointer. “One switch” needs no headset."),
            [(tr("Whichever is calibrated"), "auto"), *methods, (method_name("switch"), "switch")],
        ),
        Entry(
            "switch_key",
            tr("The switch's key"),
            tr("The key that their switch sends. A rare one, such as F8, is best."),
            [(key.capitalize(), key) for key in SWITCH_KEYS],
        ),
        Entry(
            "mode",
            tr("Mode"),
            tr(
                "Zoom narrows down to any spot. Steer pushes the pointer. Talk is a board of needs."
            ),
            [(tr("Zoom"), "zoom"), (tr("Steer"), "steer"), (tr("Talk"), "talk")],
        ),
        Entry(
            "caution",
            tr("Speed or caution"),
            tr("More caution means fewer wrong clicks, but each click takes longer."),
            step=0.05,
            show=_caution,
        ),
        Entry(
            "spot_px",
            tr("Smallest target"),
            tr("The smallest thing that Zoom must be able to hit. Larger is faster."),
            step=1,
            show=_in(tr("pixels")),
        ),
        Entry(
            "dock_edge",
            tr("The dock's edge"),
            tr("Where Point, Scroll and Menu wait while they read."),
            [
                (tr("Right"), "right"),
                (tr("Left"), "left"),
                (tr("Top"), "top"),
                (tr("Bottom"), "bottom"),
            ],
        ),
        Entry(
            "use_screen_hints",
            tr("Favour buttons and text"),
            tr("Zoom looks at the screen to reach likely places sooner. No picture is stored."),
        ),
        Entry(
            "learn",
            tr("Keep learning in use"),
            tr("NeuroMouse adapts to them from each Zoom, and undoes that if it does worse."),
        ),
    ]


def steering(calibrated: Collection[str]) -> list[Entry]:
    seconds = [
        (tr("A second method: {method}").format(method=method_name(method).lower()), method)
        for method in usual_kinds()
        if method in calibrated
    ]
    return [
        Entry(
            "click_by",
            tr("Click with"),
            tr("What clicks in Steer. With two calibrations, one can move and the other click."),
            [
                (tr("One of their commands"), "command"),
                (tr("Holding still (dwell)"), "dwell"),
                (tr("Three quick blinks (muscle)"), "blink"),
                (tr("A one-second jaw clench (muscle)"), "jaw"),
                (tr("A switch"), "switch"),
                *seconds,
            ],
        ),
        Entry(
            "dwell_s",
            tr("Dwell time"),
            tr("How long the pointer must stay still, after moving, before it clicks."),
            step=0.1,
            show=_seconds,
        ),
        Entry(
            "steer_speed_px_s",
            tr("Steering speed"),
            tr("In pixels a second. Slow it down if they overshoot their targets."),
            step=10,
            show=_in(tr("px/s")),
        ),
    ]


def turns() -> list[Entry]:
    return [
        Entry(
            "by_ear",
            tr("Speak every prompt"),
            tr("For someone who sees little or nothing. Soft tones go on while they sleep."),
        ),
        Entry(
            "turn_s",
            tr("Time for a turn"),
            tr("How long each choice waits for them. Left alone, it follows their pace."),
            [(tr("Follow their pace"), 0.0)]
            + [(_seconds(each), float(each)) for each in (2, 3, 4, 5, 6, 8, 10, 12, 15)],
        ),
        Entry(
            "switch_pace_s",
            tr("Time to press the switch"),
            tr("From a prompt to their press. Set up measures it, and use goes on learning it."),
            step=0.1,
            show=_seconds,
        ),
        Entry(
            "switch_hold_s",
            tr("Shortest press"),
            tr("A press counts once it has lasted this long, so that a brush does not."),
            step=0.1,
            show=_seconds,
        ),
        Entry(
            "switch_repeat_s",
            tr("Ignore repeats for"),
            tr("A press this soon after the switch was let go is taken for a tremor."),
            step=0.1,
            show=_seconds,
        ),
    ]


def beacons() -> list[Entry]:
    return [
        Entry(
            "beacon_size_cm",
            tr("Largest size"),
            tr("Larger gives a stronger signal. They shrink where safety or room demands it."),
            step=0.1,
            show=_in(tr("cm")),
        ),
        Entry(
            "beacon_place",
            tr("Place in Steer"),
            tr("Where they look most easily. Zoom uses it only if it cannot capture the screen."),
            [
                (tr("At the edges"), "edges"),
                (tr("In the corners"), "corners"),
                (tr("Along the top"), "top"),
                (tr("Along the bottom"), "bottom"),
                (tr("Round the pointer"), "pointer"),
            ],
        ),
        Entry(
            "beacon_contrast",
            tr("Contrast"),
            tr("Lower is gentler on the eyes, but gives a weaker signal. Calibrate again after."),
            step=0.05,
            show="{:.0%}".format,
        ),
        Entry(
            "beacon_pattern",
            tr("Pattern"),
            tr("Some find a checkerboard less tiring. Calibrate again after changing this."),
            [(tr("Plain"), "plain"), (tr("Checkerboard"), "checkerboard")],
        ),
        Entry(
            "viewing_distance_cm",
            tr("Distance to the screen"),
            tr("From their eyes. The closer they sit, the smaller the beacons must be to be safe."),
            step=5,
            show=_in(tr("cm")),
        ),
        Entry(
            "flicker_rest_s",
            tr("Rest from flicker"),
            tr("How long the beacons stay off when they choose a rest from their Menu."),
            _minutes(0.5, 1, 2, 5, 10, 30, 60),
        ),
    ]


def person() -> list[Entry]:
    unanswered = (tr("Not answered"), "unanswered")
    return [
        Entry(
            "photosensitivity",
            tr("Seizures or light sensitivity"),
            tr("Flicker can set off a seizure, so it needs the answer “No, never”."),
            [unanswered, (tr("No, never"), "cleared"), (tr("Yes, or not known"), "at_risk")],
        ),
        Entry(
            "gaze",
            tr("Can move their gaze"),
            tr("Set up uses this to recommend a method."),
            [unanswered, (tr("Yes"), "moves"), (tr("No, or only a little"), "fixed")],
        ),
        Entry(
            "sleep_after_s",
            tr("Fall asleep after"),
            tr("After resting this long, NeuroMouse sleeps and cannot click until they wake it."),
            _minutes(0.5, 1, 2, 3, 5, 10, 30, 60),
        ),
    ]


def general() -> list[Entry]:
    return [
        Entry(
            "sounds",
            tr("Sounds"),
            tr("A short tone confirms each action. The alarm that calls you always sounds."),
        ),
    ]
