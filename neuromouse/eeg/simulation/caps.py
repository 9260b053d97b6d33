"""Electrode sets for the simulated person to wear."""

OCCIPITAL_CAP = ("Oz", "O1", "O2", "POz", "PO3", "PO4", "PO7", "PO8")
MOTOR_CAP = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CPz", "CP4")
MIXED_CAP = ("Fp1", "Fp2", "F7", "F8", *MOTOR_CAP, *OCCIPITAL_CAP)

_ROWS = (
    "Fp1 Fpz Fp2",
    "AF7 AF3 AFz AF4 AF8",
    "F7 F5 F3 F1 Fz F2 F4 F6 F8",
    "FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8",
    "T9 T7 C5 C3 C1 Cz C2 C4 C6 T8 T10",
    "TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8",
    "P7 P5 P3 P1 Pz P2 P4 P6 P8",
    "PO7 PO3 POz PO4 PO8",
    "O1 Oz O2 Iz",
)
FULL_CAP = tuple(name for row in _ROWS for name in row.split())
