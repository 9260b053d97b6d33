"""Tells someone with an old calibration, once, that the wizard now sets up a faster kind."""

from __future__ import annotations

from neuromouse.language.translation import tr
from neuromouse.methods.registry import KINDS
from neuromouse.storage.home import open_store
from profiles.errors import StoreError

_TOLD = "told_of_faster_kind"
"""Kept among the profile's settings, though it is none."""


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
