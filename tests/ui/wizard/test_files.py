"""Calibrating on another program's recording."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFileDialog

from neuromouse.eeg.recording import Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.storage.profile import active_models, calibrations_of
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import control, inspect_page, pick, press, reach, words_on
from tests.coded_head import coded_recording

CODES = {"rest": "10", **{label: str(11 + n) for n, label in enumerate(people.BEACONS)}}


def open_file(bedside, path):
    wizard = bedside.open(SetupWizard)
    caregiver.answer_questions(wizard)
    press(wizard, "I already have a recording")
    press(wizard, "Next")
    press(wizard, "Choose files")
    dialog = wizard.findChild(QFileDialog)
    dialog.filesSelected.emit([str(path)])
    dialog.close()
    press(wizard, "Next")
    return wizard


def test_numbered_electrodes_are_named_and_coded_events_mapped(bedside, tmp_path):
    plain = people.beacon_recording()
    coded = tuple(Trial(trial.onset_s, 0.0, CODES[trial.label]) for trial in plain.trials)
    numbered = tuple(f"Ch{number}" for number in range(1, 9))
    write_recording(replace(plain, channels=numbered, trials=coded), tmp_path / "clinic.bdf")

    wizard = open_file(bedside, tmp_path / "clinic.bdf")
    reach(wizard, "These names do not say where")
    pick(wizard, "Ready layout", "Beacons")
    caregiver.type_in(wizard, "Input 8", "")
    inspect_page(wizard)
    press(wizard, "Next")
    pick(wizard, "Meaning of 10", "Resting")
    for label in people.BEACONS:
        pick(wizard, f"Meaning of {CODES[label]}", "beacon")
        control(wizard, f"Frequency of {CODES[label]}", QDoubleSpinBox).setValue(float(label[6:]))
    inspect_page(wizard)
    press(wizard, "Calibrate")
    reach(wizard, "give that with “Each trial lasts”.")
    control(wizard, "Each trial lasts", QDoubleSpinBox).setValue(4)
    press(wizard, "Calibrate")
    reach(wizard, "It works")

    model = active_models("Ann")["beacons"]
    assert model.channels == plain.channels[:7]
    assert set(model.labels) == set(CODES)
    press(wizard, "Next")
    assert "Connect the headset" in words_on(wizard)


def test_the_pauses_are_offered_as_rest(bedside, tmp_path):
    plain = people.beacon_recording()
    cues = tuple(trial for trial in plain.trials if trial.label != "rest")
    write_recording(replace(plain, trials=cues), tmp_path / "cues.bdf")
    wizard = open_file(bedside, tmp_path / "cues.bdf")
    reach(wizard, "Where were the electrodes?")
    press(wizard, "Next")
    press(wizard, "Calibrate")
    reach(wizard, "say so with “They rested in the pauses between trials”")
    assert "--" not in words_on(wizard)
    inspect_page(wizard)
    wizard.page.findChild(QCheckBox).setChecked(True)
    press(wizard, "Calibrate")
    reach(wizard, "It works")
    assert "taken as rest" in words_on(wizard)
    wizard.calibrate_again()
    assert wizard.page.findChild(QCheckBox).isChecked()


def test_a_table_with_no_rate_asks_for_it_in_the_wizards_words(bedside, tmp_path):
    samples = np.random.default_rng(0).normal(0, 10, (600, 2))
    np.savetxt(tmp_path / "table.csv", samples, delimiter=",", header="O1,O2", comments="")
    wizard = open_file(bedside, tmp_path / "table.csv")
    reach(wizard, "“Samples a second”")
    assert "--" not in words_on(wizard).replace(str(tmp_path), "")
    control(wizard, "Samples a second", QDoubleSpinBox).setValue(250)
    press(wizard, "Next")
    reach(wizard, "Where were the electrodes?")
    press(wizard, "Next")
    assert "has no events" in words_on(wizard)
    assert not caregiver.find_button(wizard, "Calibrate")


def test_too_few_trials_fail_plainly_and_store_nothing(bedside, tmp_path):
    write_recording(people.beacon_recording(repeats=1), tmp_path / "short.bdf")
    wizard = open_file(bedside, tmp_path / "short.bdf")
    reach(wizard, "Where were the electrodes?")
    press(wizard, "Next")
    press(wizard, "Calibrate")
    reach(wizard, "Too few trials")
    assert calibrations_of("Ann") == []
    press(wizard, "Back")
    assert "What do the events mean?" in words_on(wizard)


def test_a_real_recording_needs_nothing_but_next(bedside, real_data):
    wizard = open_file(bedside, real_data / "ssvep" / "s07_r1.edf")
    reach(wizard, "Suits: beacons")
    press(wizard, "Next")
    press(wizard, "Calibrate")
    reach(wizard, "It works")
    assert "13 Hz beacon" in words_on(wizard) and "simulated" not in words_on(wizard)


def test_so_does_one_of_coded_beacons(bedside, tmp_path):
    write_recording(coded_recording(), tmp_path / "coded.bdf")
    wizard = open_file(bedside, tmp_path / "coded.bdf")
    reach(wizard, "Suits: beacons")
    press(wizard, "Next")
    press(wizard, "Calibrate")
    reach(wizard, "It works")
    assert "12 of 12" in words_on(wizard) and "cvep/" not in words_on(wizard)
    assert active_models("Ann")["beacons"].kind == "coded"
