import pytest

from neuromouse.eeg.readers import ReadOptions, read_recording
from neuromouse.eeg.readers.roles import sort_signals, standard_names
from tests.eeg.readers import tables
from tests.eeg.readers.checks import refusal


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("Fp1,Fp2,EXG1,EXG2,GSR1,Erg1,Resp,Plet,Temp,Status", "Fp1,Fp2"),
        ("EEG FP1-REF,EEG A1-REF,EEG EKG1-REF,EEG ROC-REF,PHOTIC-REF,IBI", "Fp1,A1"),
        ("EEG-Fz,EEG-0,EEG-C3,EOG-left", "Fz,Ch0,C3"),
        ("FP1-F7,F7-T3,T8-P8,T8-P8,VNS", "Fp1-F7,F7-T7,T8-P8,T8-P8 (2)"),
        ("EEG.Cz,EEG.HighBitFlex,EEG.FwBufferSize,CQ.Cz,MarkerType", "Cz"),
        ("O1-Cz,Oz-Cz,O2-Cz", "O1,Oz,O2"),
        ("E1,E2,E3,E4,Cz", "E1,E2,E3,E4,Cz"),
        ("1,2,3,Trigger", "Ch1,Ch2,Ch3"),
        ("EXG Channel 1,EXG Channel 0,Accel Channel 0", "Ch2,Ch1"),
        ("left ear,right ear,Battery", "left ear,right ear"),
    ],
)
def test_which_signals_are_eeg_and_what_they_are_called(labels, expected):
    eeg = sort_signals(labels.split(",")).eeg
    assert ",".join(standard_names(list(eeg.values()))) == expected


def test_biosemi_sockets_are_not_mistaken_for_places():
    sockets = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 33)]
    eeg = sort_signals([*sockets, "EXG1", "EXG2", "Status"]).eeg
    assert standard_names(list(eeg.values())) == tables.numbered(128)


def test_the_user_names_numbered_channels_and_leaves_some_out(tmp_path):
    table = tables.old_openbci(4, 200)
    path = table.save(tmp_path)
    recording = read_recording(path, ReadOptions(electrodes=("o1", "-", "T5", "Oz")))
    assert recording.channels == ("O1", "P7", "Oz")
    assert (recording.samples_uv == table.samples_uv[[0, 2, 3]]).all()
    assert "has 4 EEG channels" in refusal(path, electrodes=("O1", "O2"))
