import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.language.draft import Draft
from neuromouse.language.own_words import MOST_PHRASES, OwnWords
from neuromouse.language.prediction import Predictor
from neuromouse.settings import CHOICES


def suggested(predictor, text):
    return [word for word, _ in predictor.words(text, 5)]


def received(keys):
    text = ""
    for key in keys:
        text = text[:-1] if key == "backspace" else text + {"space": " "}.get(key, key)
    return text


@pytest.mark.parametrize(
    ("language", "text", "word"),
    [
        ("en", "happy new ", "year"),
        ("en", "see you on sat", "Saturday"),
        ("de", "die stra", "Straße"),
        ("fr", "les ele", "élèves"),
        ("fr", "je n'ai ", "pas"),
        ("es", "hasta ", "mañana"),
    ],
)
def test_each_language_suggests_rightly_spelt_words(language, text, word):
    assert word in suggested(Predictor(language), text)


@pytest.mark.parametrize("language", CHOICES["language"])
@given(text=st.text("abeqéß' .1Ж", max_size=12))
@settings(max_examples=15, derandomize=True, deadline=None)
def test_no_letter_is_ever_impossible(language, text):
    letters = Predictor(language).letters(text)
    assert min(letters.values()) > 0
    assert 0.9 < sum(letters.values()) < 1.001
    assert set("abcdefghijklmnopqrstuvwxyz ") <= letters.keys()


def test_words_are_learnt_but_addresses_and_codes_are_not():
    predictor = Predictor("en")
    assert "shit" not in suggested(predictor, "oh shi")
    predictor.learn(predictor.pairs_in("Ask Okonkwo, oh shit. Mail ann@example.org hunter2 x.org"))
    assert set(predictor.own.words) == {"ask", "Okonkwo", "oh", "shit", "mail"}
    assert suggested(predictor, "ask ")[0] == "Okonkwo"
    assert "shit" in suggested(predictor, "oh shi")


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("hi,you", "hi, you"),
        ("hi, you", "hi, you"),
        ("a@b.org", "a@b.org"),
        ("www.", "www."),
        ("3.5", "3.5"),
    ],
)
def test_a_space_follows_punctuation_in_prose_only(typed, text):
    draft = Draft(Predictor("en"))
    assert received(key for character in typed for key in draft.type(character)) == text


@given(st.lists(st.sampled_from([*"ae .,?", "Élan", "the", "l'", None]), max_size=15))
@settings(derandomize=True, deadline=None)
def test_a_program_has_what_the_line_shows_and_backspace_undoes_it_all(choices):
    draft, keys = Draft(Predictor("fr")), []
    for choice in choices:
        if choice is None:
            keys += draft.erase()
        else:
            keys += draft.type(choice) if len(choice) == 1 else draft.complete(choice)
        assert received(keys) == draft.text
    for _ in range(2 * len(choices)):
        keys += draft.erase()
    assert received(keys) == draft.text == ""


def test_a_damaged_store_of_words_gives_what_is_sound():
    phrases = [5, "a\nb", *map(str, range(MOST_PHRASES - 1))]
    own = OwnWords.from_stored({"phrases": phrases, "pairs": [["", "ok", 2], ["", "x1", 1], [7]]})
    assert (own.phrases[0], dict(own.pairs)) == ("a b", {("", "ok"): 2})
    assert OwnWords.from_stored([]).phrases is None
