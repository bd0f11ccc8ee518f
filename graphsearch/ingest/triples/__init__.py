"""Converts grouped works and their headings to FRBRer triples."""
