"""Against real outlets, which the test configuration confines to this machine."""

import os
import time
import uuid
from pathlib import Path

import numpy as np
import pylsl
import pytest

from neuromouse.eeg.sources import lsl
from neuromouse.eeg.sources.base import OtherHeadsetError
from neuromouse.eeg.sources.lsl import list_streams
from neuromouse.errors import NeuroMouseError
from neuromouse.live.sources import make_source
from tests.eeg.readers.tables import eeg
from tests.eeg.sources.draining import drain, opened
from tests.xserver import wait_until

RATE_HZ = 256
PATIENT = {"timeout": "30"}


@pytest.fixture
def name():
    assert "ResolveScope = machine" in Path(os.environ["LSLAPICFG"]).read_text()
    return f"Ann's headset {uuid.uuid4().hex}"


def make_outlet(
    name, labels=("O1", "O2", "Oz"), unit="microvolts", kind="EEG", rate_hz=RATE_HZ, source_id="A1"
):
    info = pylsl.StreamInfo(name, kind, 3, rate_hz, "double64", source_id)
    channels = info.desc().append_child("channels")
    for label in labels:
        channel = channels.append_child("channel")
        channel.append_child_value("label", label).append_child_value("unit", unit)
    return pylsl.StreamOutlet(info)


def send(outlet, samples, start_s=1000.0):
    assert outlet.wait_for_consumers(30)
    outlet.push_chunk(samples.T.tolist(), list(start_s + np.arange(samples.shape[1]) / RATE_HZ))


def test_every_sample_arrives_in_microvolts_without_aux(name):
    outlet, samples_uv = make_outlet(name, ("TP9", "Right AUX", "t4"), "volts"), eeg(3, 1500)
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        assert source.read().samples_uv.shape == (2, 0)
        send(outlet, samples_uv * 1e-6)
        received_uv, lost = drain(source, 1500)
    assert (source.channels, source.rate_hz, lost) == (("TP9", "T8"), RATE_HZ, 0)
    np.testing.assert_allclose(received_uv, samples_uv[[0, 2]])


def test_options_supply_the_names_and_unit_that_a_stream_lacks(name):
    outlet, samples_uv = make_outlet(name, labels=()), eeg(3, 50)
    options = {"electrodes": "C3,-,C4", "unit": "mV"} | PATIENT
    with opened(make_source(f"lsl:{name}", options)) as source:
        send(outlet, samples_uv / 1000)
        np.testing.assert_allclose(drain(source, 50)[0], samples_uv[[0, 2]])
    assert source.channels == ("C3", "C4")


def test_a_jump_in_time_counts_as_lost_samples(name):
    outlet = make_outlet(name)
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        send(outlet, eeg(3, RATE_HZ))
        assert drain(source, RATE_HZ)[1] == 0
        send(outlet, eeg(3, 10), start_s=1003.0)
        assert drain(source, 10)[1] == 2 * RATE_HZ


def test_stamps_tell_a_samples_age_unless_they_are_of_another_clock_or_only_counted(name):
    outlet = make_outlet(name)

    def age_s(stamp_s):
        send(outlet, eeg(3, 1), stamp_s)
        return wait_until(lambda: (read := source.read()).samples_uv.size and read).age_s

    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        first_s = pylsl.local_clock()
        age_s(first_s)
        assert wait_until(lambda: age_s(pylsl.local_clock() - 0.3)) >= 0.299
        assert age_s(time.time()) == 0
        assert age_s(first_s + (pylsl.local_clock() - first_s) * RATE_HZ // 1 / RATE_HZ) == 0


def test_a_sender_that_stops_is_reported_and_found_again(name):
    outlet = make_outlet(name)
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        del outlet
        with pytest.raises(NeuroMouseError, match="has stopped"):
            drain(source, 1)
        outlet = make_outlet(name)
        source.open()
        send(outlet, eeg(3, 20), start_s=5000.0)
        received_uv, lost = drain(source, 20)
    assert (received_uv == eeg(3, 20)).all() and lost == 0


def test_only_steady_streams_are_listed_or_opened(name):
    outlets = [make_outlet(name), make_outlet(f"{name} cues", kind="Markers", rate_hz=0)]
    streams = wait_until(lambda: [s for s in list_streams() if name in s.name], "the stream")
    assert streams == [(name, 3, RATE_HZ, "A1@here")]
    with pytest.raises(NeuroMouseError, match="holds markers"):
        make_source(f"lsl:{name} cues", {"timeout": "3"}).open()
    with pytest.raises(NeuroMouseError, match="No LSL stream called 'other'"):
        make_source("lsl:other", {"timeout": "0"}).open()
    assert not any(outlet.have_consumers() for outlet in outlets)


def test_an_aux_input_is_offered_and_read_once_it_has_a_name(name):
    outlet, samples_uv = make_outlet(name, ("TP9", "Right AUX", "TP10")), eeg(3, 50)
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        assert (source.inputs, source.aux_inputs) == (("TP9", "-", "TP10"), (1,))
    with opened(make_source(f"lsl:{name}", {"electrodes": "TP9,Oz,TP10"} | PATIENT)) as source:
        send(outlet, samples_uv)
        np.testing.assert_allclose(drain(source, 50)[0], samples_uv)
    assert source.channels == source.inputs == ("TP9", "Oz", "TP10")


@pytest.mark.parametrize("their_id", ["B2", "A1"])
def test_a_namesake_is_not_taken_when_ours_stops(name, their_id, monkeypatch):
    monkeypatch.setattr(lsl, "_OVERLAP_S", 0)
    ours = make_outlet(name)
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        theirs = make_outlet(name, source_id=their_id)
        send(ours, eeg(3, 20))
        drain(source, 20)
        del ours
        source._wait_s = 0.5

        def is_refused():
            with pytest.raises(NeuroMouseError) as refusal:
                source.open()
            return refusal.type is OtherHeadsetError

        wait_until(is_refused, "the other stream to be seen")
        ours, source._wait_s = make_outlet(name), 30.0
        source.open()
        send(ours, eeg(3, 20))
        assert (drain(source, 20)[0] == eeg(3, 20)).all()
    assert not theirs.have_consumers()


def test_of_two_namesakes_one_must_be_chosen(name, monkeypatch):
    outlets = [make_outlet(name, source_id=each) for each in ("A1", "B2")]
    with opened(make_source(f"lsl:{name}", {"identity": "B2@here"} | PATIENT)):
        assert outlets[1].wait_for_consumers(30) and not outlets[0].have_consumers()
    both = pylsl.resolve_bypred(f"contains(name, '{name[-32:]}')", minimum=2, timeout=30)
    monkeypatch.setattr(pylsl.ContinuousResolver, "results", lambda _: both)
    with pytest.raises(NeuroMouseError, match=r"2 LSL streams .*identity=.*A1@here, B2@here"):
        make_source(f"lsl:{name}", PATIENT).open()


def test_the_id_that_pylsl_makes_up_at_each_start_does_not_count(name):
    outlet = make_outlet(name, source_id="-4611686018427387904")
    with opened(make_source(f"lsl:{name}", PATIENT)) as source:
        del outlet
        outlet = make_outlet(name, source_id="7093251188220346511")
        source.open()
        assert outlet.wait_for_consumers(30)
