"""Changes a catalogue: ``operations`` edits the records, and ``pipeline`` builds the rest."""
