"""Reads files and servers into records (``sources``), and maps records to descriptions."""
