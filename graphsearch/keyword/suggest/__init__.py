"""Autocompletion of titles, names and subjects."""
