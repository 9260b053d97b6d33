"""What the history keeps of a caregiver's questions: how many, and how the checks went."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta

from neuromouse.events import Answer
from neuromouse.language.translation import tr
from profiles.profile import Profile
from profiles.records import Period

ASKED = "asked"
CHECKS = ("right", "wrong", "unclear")


def outcome_of(answer: Answer) -> str:
    """A question leaves no trace of its answer, not even whether there was one."""
    if answer.known is None:
        return ASKED
    return CHECKS[2 if answer.answer is None else answer.answer != answer.known]


def count_questions(profile: Profile, period: Period) -> Counter[str]:
    """By outcome. Those put to a recording or a simulated person are left out."""
    return _counted(data for _, data in profile.sessions.events_of("answer", period))


def count_today(profile: Profile) -> Counter[str]:
    """A session may have begun long before today."""
    today = date.today()
    found = profile.sessions.events_of("answer", Period(today - timedelta(days=60), today))
    return _counted(data for at, data in found if at.astimezone().date() == today)


def checks_in_words(counts: Counter[str]) -> str:
    words = tr("{right} right, {wrong} wrong and {unclear} with no clear answer")
    return words.format(**{outcome: counts[outcome] for outcome in CHECKS})


def _counted(found: Iterable[dict[str, object]]) -> Counter[str]:
    return Counter(str(data.get("outcome")) for data in found)
