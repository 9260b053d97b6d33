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
    assert f"{run.figures['bit_rate']:.2f} bit/s" in shown(window)
    assert min(run.contact.values()) > 0.9


def test_a_stopped_test_keeps_its_trials_and_gives_no_figures(window, qtbot):
    window.start_button.click()
    qtbot.waitUntil(lambda: bool(window.run.test.attempts), timeout=120_000)
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    (run,) = stored_runs()
    assert run.trials >= 1 and run.figures == {}
    assert "The test was stopped" in shown(window)
