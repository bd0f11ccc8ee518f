"""Reads the languages of a MARC 21 record, and whether it is a translation."""

import re

from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.values import current_language, language_code, language_codes

_NO_LANGUAGE = {"und", "zxx", "mul", "xxx"}


def languages(record: Record) -> tuple[str, ...]:
    """Return the MARC codes of the languages of the text or speech, the main one first."""
    codes = list(
        map(current_language, re.findall("[a-z]{3}", record.control("008")[35:38].lower()))
    )
    for field in record.get("041"):
        listed = _text_languages(field, record)
        # In ISO 639-3, MARC's obsolete codes are those of other languages.
        codes += listed if field.first("2") == "iso639-3" else map(current_language, listed)
    return tuple(code for code in dict.fromkeys(codes) if code not in _NO_LANGUAGE)


def _text_languages(field: Field, record: Record) -> list[str]:
    """Return the codes of a 041, without that of an original which the resource does not have."""
    values = field.all("ad")
    codes = [code for value in values for code in language_codes(value)]
    if len(codes) < 2 or field.indicators[0] != "1" or field.first("h"):
        return codes
    # Before there was a $h, the original's code was run on after the text's: "engfre".
    if uniform := " ".join(f.text("l") for f in record.get("130", "240")).strip():
        is_multilingual = not language_code(uniform)  # "English & Latin", or "Polyglot"
    else:
        is_multilingual = len(values) > 1 or any("=" in f.text("ab") for f in record.get("245"))
    return codes if is_multilingual else codes[:1]


def is_translation(record: Record) -> bool:
    """Return whether 041, or a language in the uniform title, marks a translation."""
    translated = any(f.indicators[0] == "1" or f.first("h") for f in record.get("041"))
    return translated or any(field.first("l") for field in record.get("130", "240"))
