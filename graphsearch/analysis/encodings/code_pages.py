"""Reads text files that an editor or a spreadsheet may have saved in a legacy code page."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings import decoding
from graphsearch.errors import SourceError

MAX_LINE_CHARACTERS = 1 << 20

_BLOCK_SIZE = 1 << 22
_CLOSE_RATIO = 0.85  # Windows-1252 wins if it has this share of chardet's best confidence
_FEW_ACCENTS = 2  # so few isolated accented letters are no evidence for a rarer code page
# Signs of misreading: a symbol or a lone capital within a word, or a run of accented letters.
_NOT_WESTERN = re.compile(r"[A-Za-z][£¥³¹¼½¾¿‚„†‡ˆ‰‹›Ÿ][a-z]|[a-z][À-ÞŽŠŒ]|[À-ÿ]{4}|\ufffd")
_MIXED_SCRIPTS = re.compile("[a-z][\u0370-\u06ff]|[\u0370-\u06ff][a-z]|[a-z][\u3400-\ud7a3][a-z]")
_CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1258), 850, 866, 874, 932, 949)),
    *("mac-roman", "koi8-r", "gb18030", "big5"),
)


def read_lines(source: decoding.TextSource, problems: list[str]) -> Iterator[str]:
    """Yield the lines of a file without their line endings.

    If it is not UTF-8, its code page is guessed once, from many lines, and named in ``problems``.
    """
    encoding = None
    while block := source.read(_BLOCK_SIZE) + source.readline(MAX_LINE_CHARACTERS + 1):
        if decoding.UNDECODED.search(block) or encoding not in (None, decoding.UTF8):
            data = block.encode(errors="surrogateescape")
            if encoding is None:
                encoding = _guess_code_page(data)
                problems.append(decoding.guess_warning(encoding))
            block = decoding.decode(data, encoding)
        for line in block.removesuffix("\n").split("\n"):
            if len(line) > MAX_LINE_CHARACTERS:
                raise SourceError(f"a line is longer than {MAX_LINE_CHARACTERS:,} characters")
            yield line


def _guess_code_page(data: bytes) -> str:
    import chardet  # imported late: few files need it

    sample = b"\n".join(line for line in data.split(b"\n") if not line.isascii())
    text = sample.decode(errors="surrogateescape")
    invalid_bytes = len(decoding.UNDECODED.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * invalid_bytes:
        return decoding.UTF8  # with some text pasted in from elsewhere
    sample = sample[: 1 << 16].rpartition(b"\n")[0] if len(sample) > 1 << 16 else sample
    ranked = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    scores = {guess["encoding"]: guess["confidence"] for guess in ranked}
    best = ranked[0]["encoding"] or decoding.WESTERN
    as_western = data.decode(decoding.WESTERN, "replace")
    # A few accents fit many code pages, so the commonest wins unless another fits clearly better.
    is_close = scores.get(decoding.WESTERN, 0) >= _CLOSE_RATIO * scores.get(best, 0)
    as_best = data.decode(best, "replace")
    has_few_accents = invalid_bytes <= _FEW_ACCENTS and not re.search(rb"[\x80-\xff]{2}", sample)
    prefers_western = has_few_accents or is_close or _MIXED_SCRIPTS.search(as_best)
    if (prefers_western and not _NOT_WESTERN.search(as_western)) or as_western == as_best:
        return decoding.WESTERN
    return best
