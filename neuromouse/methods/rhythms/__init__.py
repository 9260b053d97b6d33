"""Decoders of the sensorimotor rhythms."""
