"""Running a search, from the request to a page of results. Start with ``pipeline.py``."""
