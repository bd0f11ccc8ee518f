"""Turns results into drawings, highlighted text and schema.org data. It does not use Flask."""
