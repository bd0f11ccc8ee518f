"""Finds the relationships between works, from what their records cite."""
