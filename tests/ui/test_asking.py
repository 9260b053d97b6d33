"""The caregiver's window for questions, beside a real engine and a simulated switch user."""

from collections import Counter

import pytest

from neuromouse.events import Answer
from neuromouse.history.questions import count_today
from neuromouse.history.recorder import SessionRecorder
from neuromouse.storage.home import open_store
from neuromouse.ui.asking import AskWindow
from tests.caregiver import words_on
from tests.engine.test_talk import switch_loop


@pytest.fixture
def bedside(qtbot):
    with open_store() as store:
        store.create("Ann")
    loop, answers = switch_loop(), []

    def open_window(is_running=True):
        window = AskWindow("Ann", lambda order: loop.show(order(loop.engine)), lambda: is_running)
        qtbot.addWidget(window)
        window.show()
        return window

    def ask(window, meant):
        window.listen.click()
        assert "Listening" in words_on(window)
        loop.user.want(meant)
        for event in loop.run_until(lambda event: isinstance(event, Answer), 120):
            answers.extend([event] * isinstance(event, Answer))
            window.see(event)

    return open_window, ask, answers


def test_an_answer_stands_beside_todays_check_and_the_history_keeps_only_counts(bedside):
    open_window, ask, answers = bedside
    window = open_window()
    ask(window, "no")
    assert window.answer.text() == "No" and "% sure" in window.sureness.text()
    assert "Not checked today" in words_on(window) and "other way round" in words_on(window)
    window.check.click()
    for _ in range(4):
        ask(window, "yes" if "YES" in window.guide.text() else "no")
    assert "4 right, 0 wrong" in words_on(window) and "once in 16" in words_on(window)
    window.check.click()
    ask(window, "no" if "YES" in window.guide.text() else "yes")
    assert "Do not rely on answers today" in words_on(window)

    recorder = SessionRecorder(
        "Ann", source="none", simulated=False, method="switch", mode="zoom", state="asleep"
    )
    recorder.record(answers)
    recorder.close()
    with open_store() as store:
        ann = store.profile("Ann")
        assert count_today(ann) == Counter(asked=1, right=4, wrong=1)
        kept = ann.sessions.events(ann.sessions.all()[0].started_at)
    assert {key for event in kept for key in event.data} == {"outcome"}
    assert "4 right, 1 wrong" in words_on(open_window())


def test_silence_a_stop_and_no_headset_each_give_no_clear_answer(bedside):
    open_window, ask, _ = bedside
    window, alone = open_window(), open_window(is_running=False)
    ask(window, None)
    assert window.answer.text() == "No clear answer" and "does not mean no" in words_on(window)
    window.listen.click()
    window.listen.click()
    assert "was stopped" in words_on(window)
    alone.listen.click()
    assert "No signal" in words_on(alone)
