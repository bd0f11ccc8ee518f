"""Text analysis for records and queries alike: tokens, stems, identifiers, encodings, tables."""
