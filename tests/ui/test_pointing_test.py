from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from neuromouse.live.plan import Plan
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.storage.home import open_store
from neuromouse.training.pointing_test import PointingRun
from neuromouse.ui.pointing_test import PointingTestWindow
from tests import people


@pytest.fixture
def window(qtbot, monkeypatch):
    monkeypatch.setattr("neuromouse.ui.pointing_test.PointingRun", partial(PointingRun, seed=0))
    with open_store() as store:
        store.create("Ann")
    # The person's time passes only as they are read, so a busy computer cannot slow them down.
    ticks = iter(range(10**9))
    source = SimulatedSource(person=people.person(skill=1.6), clock=lambda: 0.25 * next(ticks))
    plan = Plan({"beacons": people.beacon_model()}, Settings(sounds=False), source)
    made = PointingTestWindow("Ann", plan)
    made.show()
    qtbot.waitExposed(made)
    yield made
    made.close()


def shown(window):
    return " ".join(each.text() for each in window.findChildren(QLabel) if each.isVisible())


def stored_runs():
    with open_store() as store:
        return store.profile("Ann").runs.all()


def test_the_simulated_person_takes_the_whole_test(window, qtbot):
    window.start_button.click()
    qtbot.waitUntil(lambda: window.run.is_finished, timeout=300_000)
    (run,) = stored_runs()
    assert (run.method, run.simulated, run.figures["mode"]) == ("beacons", True, "zoom")
    assert run.hits >= 0.8 * run.trials and 240 <= run.time_s <= 420
    assert run.figures["bit_rate"] > 0.1 and run.figures["throughput"] > 0.1
    lived, rates = shown(window).split("Grid bit rate")
    assert f"Seconds a click {run.time_s / run.hits:.1f} s" in lived
    assert f"{run.wrong} of {run.hits + run.wrong} clicks" in lived and "bit/s" not in lived
    assert f"{run.figures['bit_rate']:.2f} bit/s" in rates
    assert min(run.contact.values()) > 0.9


def test_someone_slow_in_talk_is_tested_in_zoom_and_waited_for(qtbot):
    with open_store() as store:
        store.create("Ann")
    settings = Settings(point_by="switch", switch_pace_s=3.0, mode="talk", sounds=False)
    window = PointingTestWindow("Ann", Plan({}, settings, SimulatedSource(person=people.person())))
    window.show()
    assert "pointing in Zoom" in shown(window) and "about 12 minutes" in shown(window)
    window.start_button.click()
    assert window.run.test.timeout_s == pytest.approx(540, rel=0.05)
    window.close()


def test_a_stopped_test_keeps_its_trials_and_gives_no_figures(window, qtbot):
    window.start_button.click()
    qtbot.waitUntil(lambda: bool(window.run.test.attempts), timeout=120_000)
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    (run,) = stored_runs()
    assert run.trials >= 1 and run.figures == {}
    assert "The test was stopped" in shown(window)
