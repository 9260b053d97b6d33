"""Decoders: each is fitted from arrays and saved as plain arrays."""
