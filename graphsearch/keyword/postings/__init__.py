"""The inverted index, and the lookup and scoring of one query term in it."""
