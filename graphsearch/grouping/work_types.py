"""What kind of work a record shows: its genus, and signs that it was made from another."""

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import surname
from graphsearch.loaders.description import Description, Evidence
from graphsearch.ontology import word_lists

TEXT, FILM, SERIAL = "text", "film", "serial"
_GENERA = {"moving image": FILM, "music": "music", "cartographic": "map", "still image": "picture"}
_LITERATURE = frozenset({"Fiction", "Short stories", "Drama", "Novel"})


def genus_of(description: Description) -> str:
    content = description.types.contents[0]
    if content == "still image" and "text" in description.types.contents:
        return TEXT
    genus = next((genus for word, genus in _GENERA.items() if word in content), TEXT)
    return SERIAL if description.is_serial and genus == TEXT else genus


def guise_of(description: Description) -> tuple[str, str]:
    """Stage, comic, guide, retelling or nothing; and the adapter's surname, if there is one."""
    statement = description.responsibility.partition("\n")[0]
    said = tokenizer.normalize(f"{description.title.main} {description.title.subtitle} {statement}")
    said += " ; " + tokenizer.normalize(description.labels)
    forms = description.types.forms
    guise = next((g for g in ("comic", "stage", "guide") if word_lists.MARKERS[g].search(said)), "")
    guise = guise or ("comic" if "Comics" in forms else "stage" if "Drama" in forms else "")
    if tokenizer.normalize(description.title.subtitle) == "notes":
        guise = "guide"

    author = surname(description.creator)
    adapters = [surname(c.agent) for c in description.credits if c.role == "adp"]
    for clause in statement.split(";") if author else ():
        key = tokenizer.normalize(clause)
        if found := word_lists.MARKERS["retelling"].search(key):
            adapters += _surname_after_by(key[found.end() :])
    is_reading = "spoken word" in description.types.contents and guise != "stage"
    if not author or not adapters or author in adapters or is_reading:
        return guise, ""
    return guise or "retelling", adapters[0]


def _surname_after_by(key: str) -> list[str]:
    by = word_lists.MARKERS["by"].search(key)
    if by is None or "from" in key[: by.start()].split():  # "from the novel by"
        return []
    name: list[str] = []
    for word in key[by.end() :].split()[:4]:
        if name and len(word) > 1 and word in word_lists.SMALL_WORDS:
            break
        name.append(word)
    return name[-1:]


def says_based_on(description: Description) -> bool:
    said = description.responsibility and tokenizer.normalize(description.responsibility)
    phrases = (word_lists.RELATIONS["adaptation_of"], word_lists.MARKERS["retelling"])
    return any(p.search(said) for p in phrases) or any(c.role == "ant" for c in description.credits)


def dependence(description: Description, looks_derived: bool) -> str:
    """How the record's work relates to one by somebody else that it names without saying why."""
    guise, _ = guise_of(description)
    if guise == "guide":
        return "about"
    stated = says_based_on(description)
    is_retold = looks_derived and is_literature(description)
    if stated or guise or genus_of(description) != TEXT or is_retold:
        return "adaptation_of"
    return "related"


def is_literature(description: Evidence) -> bool:
    return not _LITERATURE.isdisjoint(description.types.forms)
