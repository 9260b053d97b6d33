"""The set-up wizard: from a boxed headset to a working pointer."""

from __future__ import annotations

from neuromouse.language.translation import tr
from neuromouse.live.sources import make_source
from neuromouse.training.wizard.headset import SourceMaker
from neuromouse.training.wizard.setup import Setup
from neuromouse.ui.banner import show_banner
from neuromouse.ui.frame import Page, PageMaker
from neuromouse.ui.wizard.electrodes_page import ElectrodesPage
from neuromouse.ui.wizard.file_pages import FileElectrodesPage, FileEventsPage, FilePage
from neuromouse.ui.wizard.headset_page import HeadsetPage
from neuromouse.ui.wizard.last_pages import (
    CarePage,
    EarlierPage,
    FinishPage,
    PracticePage,
    SwitchPage,
)
from neuromouse.ui.wizard.method_pages import (
    OWN_PAGES,
    BeaconsPage,
    ScreeningPage,
    SweepPage,
    TrainingPage,
    WatchingPage,
)
from neuromouse.ui.wizard.people_pages import MethodPage, PersonPage, QuestionsPage, WelcomePage
from neuromouse.ui.wizard.recording_pages import ContactPage, PlainCuePage
from neuromouse.ui.wizard.result_pages import FittingPage, MapsPage, VerdictPage
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage
from neuromouse.ui.wizard.switch_pace_page import SwitchPacePage


class SetupWizard(SetupFrame):
    finishing_steps = ("result", "practice", "finish")
    follows_profile = False
    """It finds out for itself whether it is a demonstration."""

    def __init__(self, profile: str | None = None, *, make_source: SourceMaker = make_source):
        steps = [
            ("person", tr("The person")),
            ("headset", tr("Headset")),
            ("contact", tr("Contact")),
            ("calibrate", tr("Calibrate")),
            ("result", tr("Result")),
            ("practice", tr("Practice")),
            ("finish", tr("Every day")),
        ]
        super().__init__(tr("Set up"), steps)
        self.setup = Setup(make_source, name=profile or "")
        self.go_to(lambda: WelcomePage(self))

    def page_after(self, page: Page) -> PageMaker | None:
        following = self._route().get(type(page))
        return (lambda: following(self)) if following else None

    def refresh(self) -> None:
        show_banner(self, self.setup.is_demonstration)
        super().refresh()

    def demonstrate(self) -> None:
        self.setup.demonstrate()
        self.go_to(lambda: QuestionsPage(self))

    def show_earlier_calibrations(self, name: str) -> None:
        self.setup.choose_profile(name, is_new=False)
        self.go_to(lambda: EarlierPage(self))

    def skip_to_the_end(self) -> None:
        self.go_to(lambda: CarePage(self))

    def show_result(self) -> None:
        self.go_to(lambda: VerdictPage(self))

    def calibrate_again(self) -> None:
        self.go_back(2 if self._has_maps else 1)

    def let_go(self) -> None:
        self.setup.disconnect()
        if self.setup.is_changed:
            self.profile_changed.emit(self.setup.name)

    @property
    def _has_maps(self) -> bool:
        return bool(self.setup.saved and "screening" in self.setup.saved.outcome.details)

    def _route(self) -> dict[type[Page], type[SetupPage]]:
        """A recording file calibrates first, and the headset for daily use is chosen after it."""
        setup = self.setup
        start = SwitchPage if setup.method == "switch" else HeadsetPage
        cues = OWN_PAGES.get("" if start is SwitchPage else setup.kind.name, PlainCuePage)
        needs_headset = setup.from_file and not setup.spec
        return {
            WelcomePage: PersonPage,
            PersonPage: QuestionsPage,
            QuestionsPage: MethodPage,
            MethodPage: FilePage if setup.from_file else start,
            SwitchPage: SwitchPacePage,
            SwitchPacePage: PracticePage,
            HeadsetPage: ElectrodesPage,
            ElectrodesPage: ContactPage,
            ContactPage: PracticePage if setup.from_file else cues,
            PlainCuePage: FittingPage,
            BeaconsPage: FittingPage
            if cues is BeaconsPage and setup.kind.is_time_locked
            else SweepPage,
            SweepPage: TrainingPage,
            TrainingPage: FittingPage,
            ScreeningPage: FittingPage,
            WatchingPage: FittingPage,
            FilePage: FileElectrodesPage,
            FileElectrodesPage: FileEventsPage,
            FileEventsPage: FittingPage,
            FittingPage: MapsPage if self._has_maps else VerdictPage,
            MapsPage: VerdictPage,
            VerdictPage: HeadsetPage if needs_headset else PracticePage,
            PracticePage: CarePage,
            CarePage: FinishPage,
        }
