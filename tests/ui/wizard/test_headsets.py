"""Choosing a person and a headset."""

import threading
import uuid

import numpy as np
import pytest
from PySide6.QtWidgets import QComboBox, QLineEdit

from neuromouse.eeg.sources.lsl import Stream
from neuromouse.errors import NeuroMouseError
from neuromouse.ui.wizard import headset_page
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import find_button, inspect_page, pick, press, reach, shown, words_on
from tests.eeg.sources.radio import put_in_range


def at_headset(wizard, **answers):
    wizard.show()
    caregiver.answer_questions(wizard, **answers)
    press(wizard, "Next")
    return wizard


def fields_on(wizard):
    controls = [*shown(wizard, QComboBox), *shown(wizard, QLineEdit)]
    return {control.accessibleName() for control in controls} - {"", "Make and model"}


def test_only_the_fields_that_a_board_takes_are_shown_with_what_it_serves(bedside):
    wizard = at_headset(SetupWizard())
    assert not find_button(wizard, "Connect")
    pick(wizard, "Make and model", "OpenBCI Cyton")
    assert fields_on(wizard) == {"USB port"}
    assert "Suits: beacons, imagined movement" in words_on(wizard)
    pick(wizard, "Make and model", "Muse 2")
    assert fields_on(wizard) == {"Bluetooth address", "Name or serial number"}
    assert "Cannot serve: imagined movement" in words_on(wizard)
    inspect_page(wizard)


def test_a_port_that_will_not_open_says_what_to_check(bedside, tmp_path):
    wizard = at_headset(SetupWizard())
    pick(wizard, "Make and model", "OpenBCI Cyton")
    caregiver.control(wizard, "USB port", QComboBox).setEditText(str(tmp_path / "no-port"))
    press(wizard, "Connect")
    reach(wizard, "dongle is plugged in")
    assert "`" not in words_on(wizard)
    assert caregiver.wait_for(lambda: find_button(wizard, "Connect"))


def test_the_window_answers_while_a_headset_takes_its_time(bedside):
    may_fail = threading.Event()

    def slow(spec, options):
        def never_open():
            may_fail.wait(60)
            raise NeuroMouseError("It did not answer.")

        source = bedside(spec, options)
        source.open = never_open
        return source

    wizard = at_headset(SetupWizard(make_source=slow))
    press(wizard, "Try it without one")
    press(wizard, "Connect")
    reach(wizard, "Connecting.")
    press(wizard, "Back")
    assert "Choose a method" in words_on(wizard)
    may_fail.set()


def test_an_lsl_stream_is_found_and_its_numbered_electrodes_named(bedside):
    pylsl = pytest.importorskip("pylsl")
    name = f"amplifier-{uuid.uuid4().hex[:6]}"
    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "EEG", 3, 250, "float32", name))
    rng = np.random.default_rng(0)

    def streaming_until(words):
        def has_come():
            outlet.push_chunk(rng.normal(0, 10, (10, 3)).tolist())
            return words in words_on(wizard)

        caregiver.wait_for(has_come, words)

    wizard = at_headset(SetupWizard())
    press(wizard, "An LSL stream")
    streams = caregiver.control(wizard, "Stream", QComboBox)
    caregiver.wait_for(lambda: streams.findText(name) >= 0 or "No stream" in words_on(wizard))
    streams.setEditText(name)
    press(wizard, "Connect")
    streaming_until("These names do not say where")
    for number, place in enumerate(("o1", "O1", ""), 1):
        caregiver.type_in(wizard, f"Input {number}", place)
    press(wizard, "Next")
    assert "O1" in wizard.problem.text()
    caregiver.type_in(wizard, "Input 2", "Oz")
    inspect_page(wizard)
    press(wizard, "Next")
    streaming_until("Every electrode has good contact")
    assert wizard.page.view.good == ("O1", "Oz")
    assert wizard.setup.options["identity"] == f"{name}@here"


def test_it_asks_which_muse_and_lets_its_aux_be_named(bedside, monkeypatch):
    taken = put_in_range(monkeypatch, "Muse-9F00", "Muse-1A2B")
    wizard = at_headset(SetupWizard())
    pick(wizard, "Make and model", "Muse 2")
    press(wizard, "Connect")
    assert "someone else's headset" in words_on(wizard) and not taken
    inspect_page(wizard)
    caregiver.type_in(wizard, "Name or serial number", "Muse-1A2B")
    press(wizard, "Connect")
    reach(wizard, "AUX socket, type its place")
    assert fields_on(wizard) == {"Input 5 (AUX)"}
    caregiver.type_in(wizard, "Input 5 (AUX)", "oz")
    inspect_page(wizard)
    press(wizard, "Next")
    reach(wizard, "Every electrode has good contact")
    assert "Oz" in wizard.page.view.good and set(taken) == {"Muse-1A2B"}


def test_namesakes_on_lsl_are_listed_apart(bedside, monkeypatch):
    streams = [Stream("EEG", 8, 250, identity) for identity in ("A1@here", "B2@ward")]
    monkeypatch.setattr(headset_page, "list_streams", lambda: streams)
    wizard = at_headset(SetupWizard())
    connections = []
    monkeypatch.setattr(wizard.setup, "connect", lambda *source: connections.append(source))
    press(wizard, "An LSL stream")
    reach(wizard, "Several streams have one name")
    pick(wizard, "Stream", "EEG – B2@ward")
    press(wizard, "Connect")
    assert connections == [("lsl:EEG", {"identity": "B2@ward"})]


def test_beacons_cannot_be_chosen_for_someone_at_risk(bedside):
    wizard = bedside.open(SetupWizard)
    caregiver.answer_questions(wizard, name="<b>Jo & Al</b>", seizures="Yes")
    assert not find_button(wizard, "Beacons")
    assert find_button(wizard, "Imagined movement (recommended)").isChecked()


def test_a_name_that_is_taken_is_refused_on_the_page(bedside):
    caregiver.store_calibrated(people.beacon_recording())
    wizard = bedside.open(SetupWizard)
    press(wizard, "Begin")
    pick(wizard, "Person", "Someone new")
    caregiver.type_in(wizard, "Their name", "Ann")
    press(wizard, "Next")
    assert "already a profile" in wizard.problem.text()
    inspect_page(wizard)
