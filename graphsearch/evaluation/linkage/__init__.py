"""Fits the weights of the linkage models: ``python -m graphsearch.evaluation.linkage DATA``."""
