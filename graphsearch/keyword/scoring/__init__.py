"""The ranker interface, and the scoring code that all rankers share."""
