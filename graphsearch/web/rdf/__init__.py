"""The linked-data routes: the SPARQL endpoint, dereferenceable IRIs, dumps and the ontology."""
