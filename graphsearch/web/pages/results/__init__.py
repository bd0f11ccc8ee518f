"""The results page: its route, its facet panels and its menus."""
