"""Decides which records are one work. ``pipeline`` runs the steps."""
