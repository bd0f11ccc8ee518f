"""Decides which records of one work describe the same manifestation. Start at ``clusters``."""
