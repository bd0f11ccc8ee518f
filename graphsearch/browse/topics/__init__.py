"""The topic pie: two rings of topics that summarize a search's results."""
