"""Decides which stored record an incoming record replaces, and which one a deletion means.

A record's key is its 001, 003 and collection. The exporting system's own number identifies a
record that has no 001. That number, or an OAI-PMH identifier, also tells apart two records that
share a 001: the later one gets it as a suffix of its key's organization. A stored key never
changes, because the manifestation's IRI is made from it.
"""

import re
from typing import NamedTuple

from graphsearch.analysis.tokenizer import normalize
from graphsearch.loaders import unimarc
from graphsearch.loaders.marc21 import agents, titles
from graphsearch.loaders.record import Record, RecordKey
from graphsearch.loaders.systems import SystemNumber, Systems
from graphsearch.storage.record_store import RecordStore

_SUFFIX = " #"


class Identity(NamedTuple):
    """The key to store a record under, and the other stored records that it supersedes."""

    key: RecordKey
    superseded: list[RecordKey]


def identify(
    store: RecordStore,
    record: Record,
    collection: str,
    system_number: SystemNumber | None,
    oai_identifier: str,
) -> Identity:
    """Find the key for an incoming record. The system's number and the identifier may be absent."""
    plain = record.key(collection)
    same = store.keys_with_system_number(system_number.number, collection) if system_number else []
    same = [key for key in same if store.system_number(key) == system_number]
    # Two libraries' systems may both have a record 17, so the number needs some support.
    same = [key for key in same if key.number == plain.number or _may_be(store.get(key), record)]
    if system_number and not record.control("001").strip():
        # It may have been stored by its content, before its system was known.
        known = same or ([plain] if store.get(plain) else [])
        key = (
            known[0] if known else RecordKey(system_number.number, system_number.system, collection)
        )
    else:
        namesakes = [
            key
            for key in store.keys_with_number(plain.number)
            if (key.organization.partition(_SUFFIX)[0], key.collection) == plain[1:]
        ]
        harvested = store.keys_with_oai_identifier(oai_identifier, collection) if namesakes else []
        matches = [key for key in namesakes if key in same or key in harvested] or [
            key
            for key in namesakes
            if not _is_another(store, key, record, system_number, oai_identifier)
        ]
        suffix = system_number.number if system_number else oai_identifier
        new = plain._replace(organization=plain.organization + _SUFFIX + suffix)
        key = matches[0] if matches else new if plain in namesakes else plain
    return Identity(key, [other for other in same if other != key])


def keys_to_delete(store: RecordStore, oai_identifier: str, collection: str) -> list[RecordKey]:
    """Return the records that an OAI-PMH deletion means: none, if that is unknown or ambiguous.

    A record from an export has no such identifier. Systems end theirs with the record's number.
    """
    if keys := store.keys_with_oai_identifier(oai_identifier, collection):
        return keys
    for number in _local_identifiers(oai_identifier):
        keys = store.keys_with_system_number(number, collection) or [
            key
            for key in store.keys_with_number(number)
            if key.collection == collection and not _has_other_system_number(store, key, number)
        ]
        if keys := [key for key in keys if not store.oai_identifier(key)]:
            return keys if len(keys) == 1 else []
    return []


def read_system_numbers(store: RecordStore, systems: Systems) -> None:
    """Note the system's number of every stored record, as today's layouts read it."""
    numbers = [
        (key, stated, systems.number(Record.from_text(text), stated))
        for key, text, stated, _ in store.source_records()
    ]
    for key, stated, number in numbers:
        store.set_system(key, stated, number)


def describe_clash(previous: Record, record: Record) -> str:
    """Describe a change of both title and creator, a sign that two systems' numbers clash."""
    if previous.fields == record.fields:
        return ""
    old, new = _title_and_creator(previous), _title_and_creator(record)
    if any(a and normalize(a) == normalize(b) for a, b in zip(old, new, strict=True)):
        return ""
    return f"{_format_title(*old)} is now {_format_title(*new)}"


def _may_be(stored: Record | None, record: Record) -> bool:
    """Return whether a stored record with the same system number may be an earlier version."""
    if stored is None:
        return False
    has_001 = stored.control("001").strip() or record.control("001").strip()
    return not has_001 or not describe_clash(stored, record)


def _is_another(
    store: RecordStore,
    key: RecordKey,
    record: Record,
    system_number: SystemNumber | None,
    oai_identifier: str,
) -> bool:
    """Return whether a stored record with the same 001 is known to be a different record."""
    stored_number = store.system_number(key)
    if system_number and stored_number and stored_number.system == system_number.system:
        return stored_number != system_number
    # A repository may also have renamed its identifiers, so the titles must differ too.
    if oai_identifier and store.oai_identifier(key) not in ("", oai_identifier):
        stored_title = _title_and_creator(store.get(key) or record)[0]
        return normalize(stored_title) != normalize(_title_and_creator(record)[0])
    return False


def _local_identifiers(oai_identifier: str) -> list[str]:
    """Return the endings after each colon or slash, longest first: ``a:b/1`` gives b/1 and 1."""
    starts = [0, *(separator.end() for separator in re.finditer("[:/]", oai_identifier[:300]))]
    return [oai_identifier[start:] for start in starts]


def _has_other_system_number(store: RecordStore, key: RecordKey, number: str) -> bool:
    """Return whether a 001 that is a small number only happens to equal a system's number."""
    return number.isdecimal() and len(number) < 12 and store.system_number(key) is not None


def _title_and_creator(record: Record) -> tuple[str, str]:
    record = unimarc.as_marc21(record)
    names = filter(None, map(agents.read_name, record.get("100", "110", "111")))
    return titles.title(record).main, next((name.name for name in names), "")


def _format_title(title: str, creator: str) -> str:
    return f"“{title}” by {creator}" if creator else f"“{title}”"
