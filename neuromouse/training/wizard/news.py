"""What the tray tells unasked: that there is a faster kind, or that gaze may be failing."""

from __future__ import annotations

from datetime import date, timedelta

from neuromouse.language.translation import tr
from neuromouse.methods.registry import KINDS, may_flicker
from neuromouse.storage.home import open_store
from profiles.errors import StoreError
from profiles.records import Period

_TOLD, _ASKED = "told_of_faster_kind", "asked_about_eyes_on"
"""Kept among the profile's settings, though they are none."""
_ASK_AGAIN, _LOOK_BACK = timedelta(days=30), timedelta(days=270)


def ask_about_eyes(name: str) -> str:
    """Once a month, while beacons do steadily worse and nothing else could take over."""
    from neuromouse.history.findings import examine
    from neuromouse.history.reading import read_history

    today = date.today()
    try:
        with open_store(timeout_s=0.2) as store:
            person = store.profile(name)
            is_recent = str(person.settings().get(_ASKED, "")) > str(today - _ASK_AGAIN)
            if is_recent or set(map(may_flicker, person.calibrations.active())) != {True}:
                return ""
            findings = examine(read_history(person, Period(today - _LOOK_BACK, today)))
            if findings.history.is_all_simulated or not (fall := findings.fall_of_gaze):
                return ""
            person.update_settings({_ASKED: str(today)}, defaults={_ASKED: str(today)})
    except StoreError:
        return ""
    return tr(
        "Beacons have worked less well since {day}, and the electrodes do not explain it. Are "
        "their eyes moving less, or dry, or half shut? Tell their clinician. Imagined movement "
        "needs no gaze but takes weeks to learn, so start while the beacons still work: choose "
        "Set up in the tray menu."
    ).format(day=fall.since.strftime("%x"))


def take_news(name: str) -> str:
    """Nothing once it has been taken, nor where that cannot be noted: it would nag."""
    try:
        with open_store(timeout_s=0.2) as store:
            person = store.profile(name)
            if person.settings().get(_TOLD):
                return ""
            person.update_settings({_TOLD: True}, defaults={_TOLD: True})  # no change to report
            in_use = [KINDS.get(each.kind) for each in person.calibrations.active().values()]
    except StoreError:
        return ""
    news = tr(
        "There is now a faster kind of {method}: “{kind}”. To try it, choose Set up in the tray "
        "menu. The calibration in use is kept."
    )
    return " ".join(
        news.format(method=kind.method.title.lower(), kind=KINDS[kind.successor].title)
        for kind in in_use
        if kind and kind.successor
    )
