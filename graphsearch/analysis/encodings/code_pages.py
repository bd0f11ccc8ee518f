"""The lines of a file that an editor or a spreadsheet saved in the code page of its computer."""

import re
from collections.abc import Iterator

from graphsearch.analysis.encodings import decoding
from graphsearch.errors import SourceError

MAX_LINE_CHARACTERS = 1 << 20

_BLOCK = 1 << 22
_CLOSE = 0.85
_SCANT = 2
"""So few accented letters, each by itself, are no evidence for a rarer code page."""
# A sign or a lone capital within a word, or a run of accented letters.
_NOT_WESTERN = re.compile(r"[A-Za-z][£¥³¹¼½¾¿‚„†‡ˆ‰‹›Ÿ][a-z]|[a-z][À-ÞŽŠŒ]|[À-ÿ]{4}|\ufffd")
_MIXED_SCRIPTS = re.compile("[a-z][\u0370-\u06ff]|[\u0370-\u06ff][a-z]")
_CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1258), 850, 866, 874, 932, 949)),
    *("mac-roman", "koi8-r", "gb18030", "big5"),
)


def lines(source: decoding.TextSource, problems: list[str]) -> Iterator[str]:
    """Without their ends. A code page is guessed once, from many lines, and reported."""
    encoding = None
    while block := source.read(_BLOCK) + source.readline(MAX_LINE_CHARACTERS + 1):
        if decoding.UNDECODED.search(block) or encoding not in (None, decoding.UTF8):
            data = block.encode(errors="surrogateescape")
            if encoding is None:
                encoding = _guess(data)
                problems.append(decoding.describe_guess(encoding))
            block = decoding.decode(data, encoding)
        for line in block.removesuffix("\n").split("\n"):
            if len(line) > MAX_LINE_CHARACTERS:
                raise SourceError(f"a line is longer than {MAX_LINE_CHARACTERS:,} characters")
            yield line


def _guess(data: bytes) -> str:
    import chardet  # late: few files need it

    sample = b"\n".join(line for line in data.split(b"\n") if not line.isascii())
    text = sample.decode(errors="surrogateescape")
    stray = len(decoding.UNDECODED.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray:
        return decoding.UTF8  # with some text pasted in from elsewhere
    sample = sample[: 1 << 16].rpartition(b"\n")[0] if len(sample) > 1 << 16 else sample
    ranked = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    scores = {found["encoding"]: found["confidence"] for found in ranked}
    best = ranked[0]["encoding"] or decoding.WESTERN
    western = data.decode(decoding.WESTERN, "replace")
    # A few accents fit many code pages, so the commonest wins unless another fits clearly better.
    is_close = scores.get(decoding.WESTERN, 0) >= _CLOSE * scores.get(best, 0)
    other = data.decode(best, "replace")
    is_scant = stray <= _SCANT and not re.search(rb"[\x80-\xff]{2}", sample)
    is_likely = is_scant or is_close or _MIXED_SCRIPTS.search(other)
    if (is_likely and not _NOT_WESTERN.search(western)) or western == other:
        return decoding.WESTERN
    return best
