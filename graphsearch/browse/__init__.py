"""Ways through the catalogue other than a list of results: shelf, family, topics, neighbourhood."""
