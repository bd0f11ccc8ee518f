"""Changing a catalogue: the kept records are updated, and a new generation is made from them."""
