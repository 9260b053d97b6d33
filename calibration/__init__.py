"""Cue schedules, practice tasks, screening, cross-validation and verdicts."""
