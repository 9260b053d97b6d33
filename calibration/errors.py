"""The error that users see."""


class CalibrationError(Exception):
    """The data cannot be calibrated on. The text says what was found and what to do."""
