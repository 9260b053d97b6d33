"""The first pages: what this is, who it is for, and which method suits them."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QLineEdit

from neuromouse.desktop.speech import has_voice
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker, usual_kinds
from neuromouse.storage.demonstration import is_made_to_demonstrate
from neuromouse.storage.home import data_folder, open_store
from neuromouse.storage.profile import calibrations_of, read_settings
from neuromouse.training.wizard.saving import without_gaze
from neuromouse.training.wizard.setup import recommend
from neuromouse.training.wizard.wording import method_name
from neuromouse.ui.fields import Beside, Option, Options, Picker, bullets, field
from neuromouse.ui.settings.writing import WritingQuestions
from neuromouse.ui.widgets import Notice, button, card, label, row
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


class WelcomePage(SetupPage):
    step = "person"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title, self.next_text = tr("Welcome to NeuroMouse"), tr("Begin")
        self.setup.is_demonstration = False
        introduction = tr(
            "NeuroMouse lets someone who cannot move use the computer's mouse. A headset picks up "
            "the faint electrical activity of their brain, called EEG, and NeuroMouse learns to "
            "read it. The headset only listens: it sends nothing into the head."
        )
        plan = (
            tr("Answer two questions about the person."),
            tr("Connect the headset and put it on."),
            tr("Let NeuroMouse learn their signal. This is called calibrating."),
        )
        needs = (
            tr("About 15 minutes, with the person rested and facing the screen."),
            tr("The headset, charged, with any gel or salt water that it takes."),
            tr("No headset yet? You can try it all with a simulated person."),
        )
        warning = tr(
            "NeuroMouse is not a medical device. It can fail, so it must never be someone's only "
            "way to call for help."
        )
        self.fill(
            label(introduction),
            Beside(
                card(label(tr("What you will do"), "heading"), bullets(plan, numbered=True), None),
                card(label(tr("What you need"), "heading"), bullets(needs), None),
            ),
            Notice(warning, "warning"),
            row(button(tr("Try it without a headset"), self._demonstrate), None),
            None,
        )

    def _demonstrate(self) -> None:
        self.wizard.attempt(self.wizard.demonstrate)


class PersonPage(SetupPage):
    step = "person"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Who will use it?")
        with open_store() as store:
            names = [one for one in store.names() if not is_made_to_demonstrate(store.profile(one))]
        people = [*((name, name) for name in names), (tr("Someone new…"), "")]
        self._people = Picker(tr("Person"), people, self.setup.name or None)
        self._name = QLineEdit(maxLength=60)
        known = field(tr("Person"), self._people)
        self._new = field(
            tr("Their name"), self._name, hint=tr("A first name or nickname will do.")
        )
        self._earlier = button(tr("Earlier calibrations…"), self._show_earlier)
        self._writing = WritingQuestions()
        stored = (
            tr("Their name, your answers, their settings, and the EEG of each calibration."),
            tr("How well pointing went each day, for their clinician."),
            tr("No picture of the screen. Of what they type, only what you allow below."),
        )
        place = tr("It all stays on this computer, readable by this account alone, in the folder")
        folder = label(str(data_folder()), "small")
        folder.setMinimumWidth(1)
        self.fill(
            known,
            self._new,
            row(self._earlier, None),
            card(label(tr("What is stored"), "heading"), bullets(stored), label(place), folder),
            self._writing,
            None,
        )
        known.setVisible(bool(names))
        self._people.currentIndexChanged.connect(self._show_choice)
        self._show_choice()

    def is_ready(self) -> bool:
        return bool(self._people.currentData() or self._name.text().strip())

    def advance(self) -> None:
        known = self._people.currentData()
        self.setup.choose_profile(known or self._name.text(), is_new=not known)
        self.setup.change_settings(**self._writing.answers)
        super().advance()

    def _show_choice(self) -> None:
        known = self._people.currentData()
        self._new.setVisible(not known)
        self._writing.fill_in(read_settings(known) if known else None)
        self._earlier.setVisible(bool(known and calibrations_of(known)))

    def _show_earlier(self) -> None:
        self.wizard.show_earlier_calibrations(self._people.currentData())


class QuestionsPage(SetupPage):
    step = "person"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        name, settings = self.setup.name, self.setup.settings
        self.title = tr("Two questions")
        watcher = tr("anyone who will see this screen") if self.setup.is_demonstration else name
        name = tr("the simulated person") if self.setup.is_demonstration else name
        self._seizures = Options(
            (
                Option("cleared", tr("No, never")),
                Option("at_risk", tr("Yes")),
                Option("unsure", tr("I do not know")),
            ),
            settings.photosensitivity,
            across=True,
        )
        self._gaze = Options(
            (Option("moves", tr("Yes")), Option("fixed", tr("No, or only a little"))),
            settings.gaze,
            across=True,
        )
        seizures = tr("Has {name} ever had a seizure, or felt unwell from flashing light?")
        why = tr(
            "One method shows small flickering squares, and flicker can set off a seizure. Its "
            "fastest form, blinking codes, includes the riskiest speeds: 15 to 25 flashes a "
            "second. Answer yes as well if a parent, brother or sister has epilepsy that "
            "light sets off."
        )
        gaze = tr("Can {name} look at each edge of the screen, and hold their gaze there?")
        self._note, self._no_voice = Notice(), Notice()
        self._by_ear = QCheckBox(tr("They see little or nothing: speak every prompt"))
        self._by_ear.setChecked(settings.by_ear)
        self._has_voice = has_voice()
        self.fill(
            label(seizures.format(name=watcher), "heading"),
            label(why, "muted"),
            self._seizures,
            self._note,
            label(),
            label(gaze.format(name=name), "heading"),
            label(tr("Try it: point to each edge in turn, and count to four."), "muted"),
            self._gaze,
            self._by_ear,
            self._no_voice,
            None,
        )

    def refresh(self) -> None:
        no_flicker = tr("Then nothing will flicker. If a doctor says it is safe, answer again.")
        self._note.say(no_flicker if self._seizures.chosen in ("at_risk", "unsure") else "")
        tones = tr("This computer has no voice, only tones. “Check this computer” says what to do.")
        is_mute = self._by_ear.isChecked() and not self._has_voice
        self._no_voice.say(tones if is_mute else "", "warning")

    def is_ready(self) -> bool:
        return bool(self._seizures.chosen and self._gaze.chosen)

    def advance(self) -> None:
        answer = "cleared" if self._seizures.chosen == "cleared" else "at_risk"
        by_ear = self._by_ear.isChecked()
        self.setup.change_settings(photosensitivity=answer, gaze=self._gaze.chosen, by_ear=by_ear)
        self.setup.change_settings(**without_gaze(self.setup.name, self.setup.settings))
        self.setup.choose_method(recommend(self.setup.settings))
        super().advance()


class MethodPage(SetupPage):
    step = "person"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        settings = self.setup.settings
        self.title = tr("Choose a method")
        explanations = {name: kind.method.explanation for name, kind in usual_kinds().items()}
        explanations["switch"] = tr(
            "No headset. For someone who can press one button, with any part of them."
        )
        barred = (
            set()
            if settings.photosensitivity == "cleared"
            else {*filter(may_flicker, explanations)}
        )
        for method in barred:
            why = tr("Not available, because {method} flicker.")
            explanations[method] = why.format(method=method_name(method).lower())
        recommended = recommend(settings)
        marked = tr("{method} (recommended)")
        options = [
            Option(
                key,
                marked.format(method=method_name(key)) if key == recommended else method_name(key),
                explanation,
                enabled=key not in barred,
            )
            for key, explanation in explanations.items()
        ]
        from_file = tr("Calibrate on EEG that another program recorded, with its trials marked.")
        options.append(Option("file", tr("I already have a recording"), from_file))
        if self.setup.has_nobody:  # A simulated person has neither a switch nor a recording.
            options = [option for option in options if option.key in usual_kinds()]
        self._methods = Options(options, "file" if self.setup.from_file else self.setup.method)
        self.fill(self._methods, None)

    def is_ready(self) -> bool:
        return bool(self._methods.chosen)

    def advance(self) -> None:
        self.setup.choose_method(None if self._methods.chosen == "file" else self._methods.chosen)
        super().advance()
