from neuromouse.storage.profile import read_settings
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver
from tests.caregiver import pick, press


def test_the_wizard_asks_for_the_language_and_whether_to_learn_words(bedside):
    wizard = bedside.open(SetupWizard)
    wizard.page.advance()
    caregiver.type_in(wizard, "Their name", "Ann")
    pick(wizard, "They write in", "Deutsch")
    press(wizard, "Learn their words")
    press(wizard, "Next")
    settings = read_settings("Ann")
    assert (settings.language, settings.learn_words) == ("de", True)
