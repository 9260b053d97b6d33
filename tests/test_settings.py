from neuromouse.settings import Settings


def test_unusable_stored_values_give_way_and_usable_ones_stay():
    stored = {"mode": "fly", "caution": float("nan"), "dwell_s": 99, "sounds": "no", "future": 1}
    assert Settings.from_stored(stored | {"spot_px": 6.0}) == Settings(dwell_s=10.0, spot_px=6)
    assert Settings.from_stored(Settings(mode="steer").as_dict()).mode == "steer"


def test_nothing_but_the_exact_answer_clears_flicker():
    for answer in (True, 1, "yes", None, ["cleared"]):
        assert Settings.from_stored({"photosensitivity": answer}).photosensitivity == "unanswered"
