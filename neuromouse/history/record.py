"""The report's section on one calibration, practice run or pointing test."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from typing import Any

from neuromouse.history import measures, tiles, wording
from neuromouse.history.document import Block, Paragraph, Section, Table
from neuromouse.history.figures import matrices, observation, paths, spectra
from neuromouse.history.figures.rendering import MALFORMED
from neuromouse.history.findings import POOR_CONTACT
from neuromouse.history.reading import POINTING_TEST, Detail, time_of
from neuromouse.methods.registry import shorten_labels
from profiles.records import Calibration, Run

_log = logging.getLogger(__name__)

_Figure = Callable[[Any], Block | Sequence[Block] | None]
_FIGURES: tuple[_Figure, ...] = (
    matrices.confusion,
    spectra.beacon_spectra,
    spectra.electrode_strengths,
    spectra.r_squared,
    observation.decoded_trace,
    observation.maps_by_lag,
    observation.source_estimate,
    matrices.cross_talk,
    matrices.artifact_shares,
)


def title_of(record: Calibration | Run) -> str:
    what = "Calibration" if isinstance(record, Calibration) else wording.words(record.task)
    return (
        f"{wording.capital(what)} ({wording.words(record.method)}), "
        f"{wording.moment(time_of(record))}{', SIMULATED' * record.simulated}"
    )


def record_section(detail: Detail) -> Section:
    record = detail.record
    rows = _of_calibration(record) if isinstance(record, Calibration) else _of_run(record)
    if record.contact:
        poor = [wording.label(n) for n, share in record.contact.items() if share < POOR_CONTACT]
        rows.append(["Electrodes with poor contact", ", ".join(poor[:32]) or "none"])
    blocks: list[Block] = [Table({"Measure": 0.3, "Result": 0.7}, rows)]
    if isinstance(record, Calibration) and record.advice:
        blocks.append(Paragraph(wording.shortened(shorten_labels(" ".join(record.advice)), 1000)))
    is_test = isinstance(record, Run) and record.task == POINTING_TEST
    blocks += _safely(paths.test_clicks if is_test else paths.paths_and_times, detail.trials)
    blocks += [block for figure in _FIGURES for block in _safely(figure, detail.details)]
    return Section(title_of(record), blocks)


def _safely(figure: _Figure, stored: Any) -> Sequence[Block]:
    try:
        drawn = figure(stored) or []
    except MALFORMED as error:
        _log.warning("The %s figure could not be read: %r", figure.__name__, error)
        name = wording.words(figure.__name__)
        drawn = Paragraph(f"One figure ({name}) cannot be drawn from what was stored.", True)
    return drawn if isinstance(drawn, Sequence) else [drawn]


def _of_calibration(calibration: Calibration) -> list[list[str]]:
    verdict = wording.verdict(calibration)
    if calibration.p_value is not None:
        verdict += f" ({wording.p_value(calibration.p_value)} against chance)"
    use = "in use" if calibration.active else "on standby" if calibration.standby else "not in use"
    if calibration.adapted_at:
        use += f"; last adapted {wording.moment(calibration.adapted_at)}"
    rows = [
        ["Verdict", verdict],
        ["Held-out result", wording.held_out(calibration)],
        ["Decoder", f"{wording.words(calibration.kind)}, {use}"],
    ]
    if trials := measures.number(calibration.figures.get("trials")):
        rows.insert(2, ["Trials", f"{trials:.0f}"])
    return rows


def _of_run(run: Run) -> list[list[str]]:
    rows = [["Verdict", verdict]] if (verdict := wording.run_verdict(run)) else []
    if not run.trials:
        return [*rows, ["Trials", "Free practice, with nothing to hit or miss."]]
    accuracy = wording.figure(measures.run_accuracy([run]), "%")
    if run.task == measures.MORNING_CHECK:
        return [["Recognised rightly", accuracy], ["Trials", str(run.trials)]]
    outcomes = f"{run.hits} right, {run.wrong} wrong, {run.misses + run.timeouts} missed"
    rows += [["Hits", accuracy], ["Selections", f"{outcomes}, in {wording.duration(run.time_s)}"]]
    if run.task == POINTING_TEST:
        return _of_test(run, rows)
    if time_s := measures.time_to_target([run]):
        rows.append(["Time to target", wording.figure(time_s, "s")])
    if (bit_rate := measures.run_bit_rate(run)) is not None:
        rows.append(["Bit rate", wording.amount(bit_rate, "bit/s")])
    return rows


def _of_test(test: Run, counts: list[list[str]]) -> list[list[str]]:
    if not test.figures:
        return [*counts, ["Result", "The test was stopped early, so it has no standard figures."]]
    screen = " × ".join(str(measures.item(test.figures.get("screen_px"), i)) for i in (0, 1))
    mode = wording.words(str(test.figures.get("mode"))).capitalize()
    leading = tiles.tested_click_time(test), tiles.wrong_clicks(test, is_dated=False)
    rates = tiles.test_bit_rates(test)
    return [
        *([title, "; ".join([value, *detail.splitlines()])] for title, value, detail in leading),
        *counts,
        *([title, wording.figure(rate, "bit/s")] for title, rate in rates.items()),
        ["Conditions", f"{mode}, on a screen of {wording.shortened(screen, 20)} pixels"],
    ]
