"""Findings that are said in one sentence."""

from graphsearch.model import Finding


def error(message: str) -> Finding:
    return Finding(severity="error", message=message, count=1, examples=[])


def warning(message: str) -> Finding:
    return Finding(severity="warning", message=message, count=1, examples=[])
