"""Reads what type of resource a MARC 21 record describes. See ``docs/library/values.md``.

RDA's fields (336-338, 380) are used if present. Otherwise the values are inferred from the leader,
the fixed fields (006-008) and the words of the description.
"""

from collections.abc import Iterable
from functools import lru_cache

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import ResourceTypes
from graphsearch.loaders.marc21 import audiences, carriers, fixed_fields, formats, forms, languages
from graphsearch.loaders.marc21.fixed_fields import Material
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.values import find_type, type_code

_CODES: dict[str, dict[str, str]] = resources.read_toml("marc21.toml")


def resource_types(record: Record) -> ResourceTypes:
    """Return the record's languages, RDA types, forms, formats and audiences."""
    materials = fixed_fields.materials(record)
    inferred = _content(record, materials)
    contents = _stated_terms("content", *record.get("336")) or _rda_terms("content", [inferred])
    # The 336 of a book's illustrations or of a score's CD may come first.
    codes = list(map(type_code, contents))
    is_picture_book = codes == ["sti"] and inferred == "txt"
    content = inferred if inferred in codes or is_picture_book else codes[0]
    carrier_codes = carriers.carriers(record, materials, content)
    media = [{"m": "g"}.get(code[0], code[0]) for code in carrier_codes]  # film is "projected"
    return ResourceTypes(
        languages=languages.languages(record),
        contents=contents,
        media=_stated_terms("media", *record.get("337")) or _rda_terms("media", media),
        carriers=_rda_terms("carrier", carrier_codes),
        forms=forms.forms(record, materials),
        formats=formats.formats(record, materials, content, carrier_codes),
        audiences=audiences.audiences(record),
    )


def _rda_terms(facet: str, spellings: Iterable[str]) -> tuple[str, ...]:
    terms = (find_type(facet, spelling) for spelling in spellings)
    return tuple(dict.fromkeys(filter(None, terms)))


@lru_cache(maxsize=256)
def _stated_terms(facet: str, *fields: Field) -> tuple[str, ...]:
    return _rda_terms(facet, (v.removeprefix("(uri)") for f in fields for v in f.all("ab0")))


def _content(record: Record, materials: list[Material]) -> str:
    """Infer an RDA content type code, such as "txt", "tdi" (moving image) or "spw" (speech)."""
    (record_type, fixed), contents = materials[0], _CODES["content"]
    if record_type not in contents or record_type == "a":  # some systems call everything a book
        medium = tokenizer.normalize(" ".join(record.values("245", "h")))
        for marker, content in (("film", "tdi"), ("spoken", "spw")):
            if medium and word_lists.MARKERS[marker].search(medium):
                return content
    if record_type == "m":  # a computer file, for which a 006 may say what it contains
        other = next((contents[k] for k, _ in materials[1:] if k != "m" and k in contents), "")
        return other or _CODES["file_content"].get(fixed[26], "cod")
    if record_type == "a" and fixed[23] == "f":
        return "tct"  # braille is tactile text
    if record_type == "g" and fixed[33] in "fst":  # filmstrips, slides, transparencies
        return "sti"  # still image
    return contents.get(record_type, "txt")
