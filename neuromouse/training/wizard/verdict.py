"""A calibration's outcome in words that a caregiver can act on."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from neuromouse.decoding.decoder import Outcome
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.decoding.rungs import Forecast, forecast
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.training.wizard.morning import Check
from neuromouse.training.wizard.wording import (
    Namer,
    duration,
    label_name,
    without_flags,
    without_labels,
)

Tone = Literal["good", "warning", "bad"]

_MOST_LISTED = 8
_LONGEST_QUESTION_S, _LONGEST_SHOWN_S = 110.0, 600.0


class Figure(NamedTuple):
    value: str
    meaning: str


@dataclass(frozen=True)
class Verdict:
    title: str
    summary: str
    tone: Tone
    figures: tuple[Figure, ...]
    advice: tuple[str, ...]


def put_in_words(outcome: Outcome, settings: Settings, name_of: Namer = label_name) -> Verdict:
    title, summary = _headlines()[outcome.verdict]
    figures, is_mouse = [_measure(outcome)], False
    if outcome.fit_for_desktop:
        expected = forecast(outcome.model, kind_named(outcome.model.kind), settings)
        figures += [_click_time(expected.click_s), _commands(outcome)]
        title, summary = _of_rung(expected, title, summary)
        is_mouse = expected.rung == "mouse"
    advice = [without_flags(without_labels(sentence, name_of)) for sentence in outcome.advice]
    is_good = outcome.verdict == "good" and is_mouse
    if not is_good and kind_named(outcome.model.kind).is_learnt:
        advice.append(
            tr(
                "This is usual at first. Most people need some weeks of practice, in short "
                "sessions several times a week. The games can start today."
            )
        )
    tone: Tone = "good" if is_good else "warning" if outcome.fit_for_desktop else "bad"
    return Verdict(title, summary, tone, tuple(figures), tuple(advice))


def _of_rung(expected: Forecast, title: str, summary: str) -> tuple[str, str]:
    """The headline of someone who has reached the mouse stands."""
    if expected.rung == "talk":
        title = tr("They can answer, call and use Talk")
        summary = tr("A mouse would be too slow for now, so they start in Talk, a board of needs.")
    elif expected.rung == "question":
        title = tr("They may manage a yes or a no")
        summary = tr("The signal is real but faint. Talk will be slow, and a mouse too slow.")
    if expected.answer_s > _LONGEST_QUESTION_S:
        answer = tr("Many questions will get no clear answer.")
    else:
        answer = tr("A yes or no will take about {time}.").format(time=duration(expected.answer_s))
    if expected.call_s > _LONGEST_SHOWN_S:
        call = tr("A call for help may never get through.")
    else:
        call = tr("A call for help will take about {time}.").format(time=duration(expected.call_s))
    return title, f"{summary} {answer} {call}"


def cost_of_contrast(outcome: Outcome, settings: Settings) -> list[str]:
    """At most, evidence grows with the square of the contrast: the real response levels off."""
    model, kind, contrast = outcome.model, kind_named(outcome.model.kind), settings.beacon_contrast
    if contrast == 1 or not (kind.flickers and outcome.fit_for_desktop):
        return []
    at_full = replace(model, evidence_s=model.evidence_s * contrast**2)
    now_s, full_s = (seconds_per_click(each, kind, settings) for each in (model, at_full))
    cost = tr(
        "The contrast is at {contrast:.0%}, for comfort. At full contrast a click could be up to "
        "{saving:.0%} quicker, by estimate."
    )
    return [cost.format(contrast=contrast, saving=1 - full_s / now_s)]


def _headlines() -> dict[str, tuple[str, str]]:
    return {
        "good": (
            tr("It works"),
            tr("NeuroMouse can tell the commands apart, and has kept this calibration."),
        ),
        "weak": (
            tr("It works, but slowly"),
            tr(
                "The signal is real but weak, so NeuroMouse will take its time over each click. "
                "It has kept this calibration."
            ),
        ),
        "chance": (
            tr("No control yet"),
            tr("The result is no better than guessing, so it will not move the pointer."),
        ),
        "eyes": (
            tr("This followed the eyes, not the brain"),
            tr("It would move the pointer whenever they looked around, so it will not be used."),
        ),
        "muscle": (
            tr("This followed muscles, not the brain"),
            tr("It would move the pointer whenever they tensed up, so it will not be used."),
        ),
    }


def _measure(outcome: Outcome) -> Figure:
    figures = outcome.figures
    if "r" in figures:
        by_luck = figures.get("r_chance") or outcome.details["null_r"]
        meaning = tr(
            "match with the cursor, across and down. 1 is perfect; luck gives up to {r:.2f}."
        )
        return Figure("{:.2f} / {:.2f}".format(*figures["r"]), meaning.format(r=max(by_luck)))
    low, high = figures["interval"]
    meaning = tr(
        "recognised rightly (likely {low:.0%} to {high:.0%}). Guessing gives {chance:.0%}."
    )
    if high - low < 0.02:  # Trials that all agree give no spread, which is not certainty.
        meaning = tr("recognised rightly, in this short sample. Guessing gives {chance:.0%}.")
    return Figure(
        f"{figures['accuracy']:.0%}", meaning.format(low=low, high=high, chance=figures["chance"])
    )


def _click_time(seconds: float) -> Figure:
    if not math.isfinite(seconds) or seconds > _LONGEST_SHOWN_S:
        return Figure(
            tr("Over 10 minutes"), tr("for one click, by estimate. Practice comes first.")
        )
    return Figure(duration(seconds), tr("or so for one click with Zoom. This is an estimate."))


def _commands(outcome: Outcome) -> Figure:
    model = outcome.model
    kept, tried = len(model.commands), len(model.labels) - 1
    value = tr("{kept} of {tried}").format(kept=kept, tried=tried)
    return Figure(value, kind_named(model.kind).describe_commands(model))


def recognised_shares(outcome: Outcome, name_of: Namer = label_name) -> dict[str, float]:
    """By name: how often each command, and rest, was recognised in trials held out from the fit."""
    labels = outcome.details.get("labels", outcome.model.labels)
    shares = np.diag(outcome.details.get("confusion", outcome.model.confusion))
    by_label = dict(zip(labels, shares.tolist(), strict=True))
    rest = {label_name(REST): by_label.pop(REST)} if REST in by_label else {}
    if len(by_label) <= _MOST_LISTED:
        return {name_of(label): share for label, share in by_label.items()} | rest
    pooled = tr("All {count} commands").format(count=len(by_label))
    return {pooled: outcome.figures["accuracy"]} | rest


def check_in_words(check: Check, is_topped_up: bool, calibrated: Mapping[str, Any]) -> Verdict:
    """`calibrated` are the figures of the calibration, which the caregiver has seen before."""
    again = tr(
        "Press each electrode down, make sure that they are awake and at ease, and check again."
    )
    afresh = tr("If it is no better, calibrate again: choose “Set up” in the tray.")
    title, summary, advice = {
        "ready": (tr("Ready for the day"), tr("The calibration still works."), []),
        "weaker": (
            tr("It works, but less well than before"),
            tr("Clicks will be much slower today."),
            [again, afresh],
        ),
        "lost": (
            tr("Calibrating again is recommended"),
            tr("This check could not tell the commands apart better than by guessing."),
            [
                again,
                afresh,
                tr("If their signal was always weak, one minute may be too short to show it."),
            ],
        ),
        "electrodes": (
            tr("Too many electrodes are missing"),
            tr("The calibration cannot work without them."),
            [tr("Mend their contact, and check again.")],
        ),
    }[check.finding]
    if is_topped_up:
        summary += " " + tr("It has been topped up with today's signal.")
    low, high = check.today.interval
    today = tr(
        "recognised rightly today (likely {low:.0%} to {high:.0%}). Guessing gives {chance:.0%}."
    ).format(low=low, high=high, chance=check.today.chance)
    figures = [Figure(f"{check.today.accuracy:.0%}", today)]
    if calibrated.keys() >= {"accuracy", "chance"}:
        then = tr("at the calibration, where guessing gave {chance:.0%}.")
        figures.append(Figure(f"{calibrated['accuracy']:.0%}", then.format(**calibrated)))
    if check.finding in ("ready", "weaker"):
        click = tr("or so for one click today, and {then} at the calibration. Both are estimates.")
        figures.append(
            Figure(duration(check.click_s), click.format(then=duration(check.calibrated_click_s)))
        )
    tone: Tone = (
        "good" if check.finding == "ready" else "warning" if check.finding == "weaker" else "bad"
    )
    return Verdict(title, summary, tone, tuple(figures), tuple(advice))
