"""What single makes of headset need."""

import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.live.sources import make_source
from tests.eeg.sources.draining import drain, opened
from tests.eeg.sources.radio import put_in_range


@pytest.mark.parametrize("extra", [(), ("-",), ("Oz",)])
def test_a_muses_aux_is_switched_on_by_naming_it(monkeypatch, extra):
    put_in_range(monkeypatch, "Muse-1A2B")
    names = ("TP9", "AF7", "AF8", "TP10", *extra)
    with opened(make_source("brainflow:muse-2", {"electrodes": ",".join(names)})) as source:
        samples_uv, _ = drain(source, 12)
    assert source.channels == tuple(name for name in names if name != "-")
    assert len(samples_uv) == len(source.channels) and samples_uv.all()


def test_ant_neuros_volts_become_microvolts(monkeypatch):
    put_in_range(monkeypatch, "eego", size=10e-6)
    with opened(make_source("brainflow:ant-neuro-ee-411")) as source:
        assert drain(source, 48)[0].std() == pytest.approx(10, rel=0.2)


def test_a_silent_crown_is_told_to_send_osc_and_not_to_charge(monkeypatch):
    put_in_range(monkeypatch)
    source = make_source("brainflow:crown", {"serial_number": "abc123"})
    with pytest.raises(NeuroMouseError, match=r"abc123.*OSC Raw Mode"):
        source.open()
    assert "OSC Raw Mode" in source.when_silent
