"""Query processing: parsing, synonyms, spelling correction and pseudo-relevance feedback."""
