"""Evaluation of a catalogue's rankings and of its grouping, against labelled data."""
