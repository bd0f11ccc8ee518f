"""Detects a record's work type (text, film, ...) and signs that it derives from another work."""

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import surname
from graphsearch.loaders.description import Description, GroupingFields, Subject
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import MARKERS, RELATIONS, SMALL_WORDS

TEXT, FILM, MUSIC, SERIAL = "text", "film", "music", "serial"
_TYPES = {"moving image": FILM, "music": MUSIC, "cartographic": "map", "still image": "picture"}
_LITERATURE = frozenset({"Fiction", "Short stories", "Drama", "Novel"})


def classify_work(description: Description) -> str:
    """Return the work type: text (which includes readings), film, music, map, picture, serial."""
    content = description.types.contents[0]
    if content == "still image" and "text" in description.types.contents:
        return TEXT
    work_type = next((name for word, name in _TYPES.items() if word in content), TEXT)
    return SERIAL if description.is_serial and work_type == TEXT else work_type


def detect_derivative(description: Description) -> tuple[str, str]:
    """Return the record's derivative form and its adapter's surname. Either may be empty.

    The forms are "stage", "comic", "guide" (a study guide) and "retelling".
    """
    statement = description.responsibility.partition("\n")[0]
    text = tokenizer.normalize(f"{description.title.main} {description.title.subtitle} {statement}")
    text += " ; " + tokenizer.normalize(description.form_terms)
    forms = description.types.forms
    form = next((name for name in ("comic", "stage", "guide") if MARKERS[name].search(text)), "")
    form = form or ("comic" if "Comics" in forms else "stage" if "Drama" in forms else "")
    if tokenizer.normalize(description.title.subtitle) == "notes":
        form = "guide"

    author = surname(description.creator)
    adapters = [surname(c.agent) for c in description.credits if c.role == "adp"]  # adapter
    for clause in statement.split(";") if author else ():
        normalized = tokenizer.normalize(clause)
        if match := MARKERS["retelling"].search(normalized):
            adapters += _surname_after_by(normalized[match.end() :])
    is_reading = "spoken word" in description.types.contents and form != "stage"
    if not author or not adapters or author in adapters or is_reading:
        return form, ""
    return form or "retelling", adapters[0]


def _surname_after_by(text: str) -> list[str]:
    by = MARKERS["by"].search(text)
    if by is None or "from" in text[: by.start()].split():  # "from the novel by"
        return []
    name: list[str] = []
    for word in text[by.end() :].split()[:4]:
        if name and len(word) > 1 and word in SMALL_WORDS:
            break
        name.append(word)
    return name[-1:]


def says_based_on(description: Description) -> bool:
    """Return whether the record says that its work is based on another."""
    text = description.responsibility and tokenizer.normalize(description.responsibility)
    phrases = (RELATIONS["adaptation_of"], MARKERS["retelling"])
    credits_antecedent = any(credit.role == "ant" for credit in description.credits)
    return any(phrase.search(text) for phrase in phrases) or credits_antecedent


def infer_relation(description: Description, looks_derived: bool) -> str:
    """Guess the relation to another creator's work, which the record cites without saying why."""
    form, _ = detect_derivative(description)
    if form == "guide":
        return "about"
    is_based = says_based_on(description)
    is_retold = looks_derived and is_literature(description)
    if is_based or form or classify_work(description) != TEXT or is_retold:
        return "adaptation_of"
    return "related"


def is_literature(description: GroupingFields) -> bool:
    """Return whether the record is fiction or drama."""
    return not _LITERATURE.isdisjoint(description.types.forms)


def topics(description: GroupingFields) -> frozenset[str]:
    """Return a non-fiction record's topical subjects. Those of a novel vary by edition."""
    subjects = () if is_literature(description) else description.subjects
    return frozenset(s.term for s in subjects if isinstance(s, Subject) and s.kind == Kind.CONCEPT)
