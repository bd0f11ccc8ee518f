"""Removes from a MARC 21 record what is meant for the library's staff alone."""

from collections.abc import Iterable

from graphsearch.loaders.marc21.linkage import Linkage, linkage
from graphsearch.loaders.record import SUBFIELD, Record

# Donors, prices and conservation. These are private whatever their indicators say.
_ALWAYS_PRIVATE = frozenset({"541", "583"})
# A first indicator of 0 means private. MARC 21 leaves 590 to the library; this is OCLC's use of it.
_PRIVATE_BY_INDICATOR = frozenset({"361", "542", "561", "590"})
# FOLIO's mark on the link of a suppressed holding or item. MARC 21's own $t is never one of these.
_SUPPRESSED_LINK = frozenset({"t1", "ttrue"})
_NONPUBLIC_SUBFIELDS = {
    **dict.fromkeys(("361", "526", "852", "857", "885"), "x"),
    **dict.fromkeys(("863", "864", "865", "866", "867", "868"), "x"),
    **dict.fromkeys(("876", "877", "878"), "cex"),  # also the cost and the source, as in 541
    "856": "kx",  # also the obsolete password
}
_AFFECTED = frozenset({*_ALWAYS_PRIVATE, *_PRIVATE_BY_INDICATOR, *_NONPUBLIC_SUBFIELDS, "880"})


def without_private(record: Record) -> Record:
    """Return the record without private fields, nonpublic subfields, and the 880s of either.

    A record that has none is returned as it is.
    """
    affected = [field for field in record.fields if field[:3] in _AFFECTED]
    private = _linkages(field for field in affected if _is_private(field[:3], field))
    changes = {field: part for field in affected if (part := _public_part(field)) != field}
    if private:
        public = _linkages(record.fields) - private
        for field in affected:
            if field[:3] == "880" and _may_be_private(linkage(field), private, public):
                changes[field] = ""
    if not changes:
        return record
    fields = (changes.get(field, field) for field in record.fields)
    return Record(record.leader, [field for field in fields if field])


def _linkages(fields: Iterable[str]) -> set[Linkage]:
    """Return the $6 that an 880 of each of these fields should have."""
    return {Linkage(field[:3], linkage(field).occurrence) for field in fields}


def _is_private(tag: str, field: str) -> bool:
    if tag == "856":
        return not _SUPPRESSED_LINK.isdisjoint(field.split(SUBFIELD))
    return tag in _ALWAYS_PRIVATE or (tag in _PRIVATE_BY_INDICATOR and field[3:4] == "0")


def _public_part(field: str) -> str:
    """Return a field without its nonpublic subfields, or "" if nothing of it is public."""
    tag = linkage(field).tag if field[:3] == "880" else field[:3]
    if _is_private(tag, field):
        return ""
    if codes := _NONPUBLIC_SUBFIELDS.get(tag):
        start, *subfields = field.split(SUBFIELD)
        public = [part for part in subfields if not part or part[0].lower() not in codes]
        return SUBFIELD.join([start, *public]) if public else ""
    return field


def _may_be_private(link: Linkage, private: set[Linkage], public: set[Linkage]) -> bool:
    """Return whether an 880 with this $6 may be the other script of a private field.

    Its indicator, and the tag or the number in its $6, may be wrong. A doubt counts for privacy.
    """
    if link.tag in ("", "880"):
        return True
    if link.occurrence and link in public:
        return False
    return any(link.tag == tag or 0 != link.occurrence == number for tag, number in private)
