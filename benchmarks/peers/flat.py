"""tantivy: one document a record, the top 25 by BM25, and the same facets counted by record."""

import json
from contextlib import closing
from pathlib import Path

import tantivy
from queries import Query

from graphsearch import Catalog
from graphsearch.loaders import marc21, unimarc
from graphsearch.loaders.description import Description, Name
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR
from graphsearch.storage.record_store import RecordStore

TEXTS = {"title": 3.0, "names": 3.0, "subjects": 2.0, "rest": 1.0}
_UNSEARCHED = (FRBR.extent, FRBR.publication_place, FRBR.access_address)


class Tantivy:
    def __init__(self, catalog: Catalog, folder: Path) -> None:
        counted = catalog.search(limit=0)["facets"]
        self._facets = [name for name in FACETS if counted[name]["values"] and name != "topic"]
        self._aggregations = {name: {"terms": {"field": name, "size": 50}} for name in self._facets}
        schema = tantivy.SchemaBuilder()
        schema.add_text_field("record", stored=True, tokenizer_name="raw")
        for name in TEXTS:
            schema.add_text_field(name, tokenizer_name="en_stem")
        for name in self._facets:
            schema.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
        folder.mkdir(exist_ok=True)
        self._index = tantivy.Index(schema.build(), str(folder))
        if not self._index.searcher().num_docs:
            self._add(catalog)
        self._searcher = self._index.searcher()

    def search(self, query: Query) -> tuple[int, list[str], dict]:
        """The number of records, the first 25, and the facets' counts."""
        found = self._parse(query)
        result = self._searcher.search(found, 25)
        counts = self._searcher.aggregate(found, self._aggregations)
        return result.count, [self._searcher.doc(at)["record"][0] for _, at in result.hits], counts

    def _parse(self, query: Query) -> tantivy.Query:
        words = query.q.replace("+", " ").replace("#", " ") or "*"
        parsed = self._index.parse_query(words, list(TEXTS), TEXTS, conjunction_by_default=True)
        filters = [
            tantivy.Query.term_query(self._index.schema, *text.split(":", 1), index_option="basic")
            for text in query.filters
        ]
        return parsed.and_must_match(*filters) if filters else parsed

    def _add(self, catalog: Catalog) -> None:
        writer = self._index.writer(1 << 30, 1)  # one segment: the fastest to search
        with closing(RecordStore.open(catalog._snapshot().generation.records)) as kept:
            for key, record in kept:
                description = marc21.describe(key, unimarc.as_marc21(record, key.collection))
                writer.add_json(json.dumps(_document(description)))
        writer.commit()
        writer.wait_merging_threads()
        self._index.reload()


def _document(one: Description) -> dict[str, list[str]]:
    subjects = [s.name if isinstance(s, Name) else s.term for s in one.subjects]
    attributes = [str(v) for link, v in one.manifestation_attributes if link not in _UNSEARCHED]
    document = {
        "record": [one.key.number],
        "title": [
            one.title.proper,
            one.title.subtitle,
            *(o.title.proper for o in one.original_titles),
        ],
        "names": [credit.agent.name for credit in one.credits],
        "subjects": subjects + [str(value) for _, value in one.work_attributes],
        "rest": [*one.summaries, *one.variant_titles, *attributes],
        "subject": subjects,
        "form": list(one.types.forms),
        "language": list(one.types.languages),
        "content": list(one.types.contents),
        "media": list(one.types.media),
        "carrier": list(one.types.carriers),
        "year": [str(one.year)] if one.year else [],
        "collection": [one.key.collection],
    }
    for credit in one.credits:
        document.setdefault(ROLES[credit.role or "ctb"].label, []).append(credit.agent.name)
    return document
