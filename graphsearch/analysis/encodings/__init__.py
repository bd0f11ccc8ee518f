"""Detects character encodings, and decodes the library ones that Python has no codec for."""
