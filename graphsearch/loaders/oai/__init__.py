"""Harvesting records from an OAI-PMH server."""

from graphsearch.loaders.oai.protocol import harvest, is_address

__all__ = ["harvest", "is_address"]
