"""Deciding which headings are one agent, and which records are one work or expression."""
