"""Character encodings: detecting them, and decoding those that Python has no codec for."""
