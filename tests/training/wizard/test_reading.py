from dataclasses import replace

from neuromouse.training.wizard.reading import notes_on_reading
from tests.coded_head import CODES, coded_recording
from tests.people import outcome_of


def test_reading_that_is_really_a_look_at_the_dock_is_not_called_quiet():
    def read_as_rest(recording):
        rests = tuple(trial._replace(label="rest") for trial in recording.trials[: len(CODES)])
        return notes_on_reading(outcome_of(coded_recording()), [replace(recording, trials=rests)])

    assert "Rest is quiet" in read_as_rest(coded_recording(skill=0.0))[0]
    assert "chosen unasked" in read_as_rest(coded_recording())[0]
