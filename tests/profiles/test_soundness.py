from dataclasses import replace

import numpy as np
import pytest

from neuromouse import load_engine
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import KINDS
from neuromouse.storage import transfer
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_models
from neuromouse.storage.profile import save_calibration
from neuromouse.storage.soundness import sound_model
from profiles.errors import StoreError
from tests import people
from tests.methods.test_first_weights import FROZEN


@pytest.mark.parametrize("kind", KINDS)
def test_weights_that_are_cut_missing_or_not_numbers_are_found(kind):
    arrays = dict(np.load(FROZEN / f"{kind}.npz"))
    sound_model(arrays)
    tables = [n for n, a in arrays.items() if n.startswith("weight.") and a.ndim > 1 and a.size]
    for broken in (
        arrays | {tables[0]: arrays[tables[0]] * np.nan},
        arrays | {name: arrays[name][..., 1:] for name in tables},
        {name: array for name, array in arrays.items() if name not in tables},
        arrays | {"channels": arrays["channels"][1:]},
        arrays | {"evidence_s": np.array(0.0)},
    ):
        with pytest.raises(ValueError, match="weights"):
            sound_model(broken)


def cut(model):
    return replace(model, weights=model.weights | {"patterns": model.weights["patterns"][:1, :1]})


def test_they_are_neither_imported_nor_given_to_an_engine(tmp_path):
    outcome = people.outcome_of(people.beacon_recording())
    with open_store() as store:
        save_calibration(store, "Ann", replace(outcome, model=cut(outcome.model)))
    with pytest.raises(NeuroMouseError, match=r"weights .* calibrate again"):
        load_engine("Ann", outcome.model.channels, people.RATE_HZ)
    transfer.export_to("Ann", tmp_path / "ann.neuromouse")
    with pytest.raises(StoreError, match=r"weights .* nothing was imported"):
        transfer.import_from(tmp_path / "ann.neuromouse", "Copy")
    with open_store() as store:
        assert save_calibration(store, "Ann", outcome)[1]
    load_engine("Ann", outcome.model.channels, people.RATE_HZ)


def test_damaged_learning_gives_way_to_the_calibration():
    outcome = people.outcome_of(people.beacon_recording())
    with open_store() as store:
        save_calibration(store, "Ann", outcome)
        calibrations = store.profile("Ann").calibrations
        calibrations.save_adapted(
            calibrations.active()["beacons"].id, cut(outcome.model).to_arrays(), "topped_up"
        )
        loaded = load_models(store, "Ann")["beacons"]
    np.testing.assert_array_equal(loaded.weights["patterns"], outcome.model.weights["patterns"])
