"""Runs untrusted SPARQL queries: checked by a guard, in worker processes, within limits."""
