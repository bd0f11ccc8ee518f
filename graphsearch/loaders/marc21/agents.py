"""Reads persons and corporate bodies, and their roles, from MARC 21 name headings (1XX, 7XX).

A role comes from the relator in $4 or $e, or else from the statement of responsibility.
"""

import re
from functools import lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Attribute, Credit, Name
from graphsearch.loaders.marc21.authorship import authors_among
from graphsearch.loaders.marc21.identifiers import identifiers
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.name_words import HONORIFICS
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.terms import GS, Kind

# The role of a main entry that has no relator, by leader/06: composer, cartographer or artist.
_MAIN_ROLES = {"c": "cmp", "d": "cmp", "j": "cmp", "e": "ctg", "f": "ctg", "k": "art"}
_TRAILING_DATES = re.compile(r",? \(?(\d{4}-(?:\d{4})?)\)?\.?$")
_EXPRESSION_ROLES = ("trl", "nrt")
"""Translators and narrators distinguish expressions, so they count even without a heading."""
_MAX_STATEMENT_CHARACTERS = 10_000
"""Bounds the search for every name in every clause. No real record is this long."""
_NAME = re.compile(r"((?:[^\W\d][\w'’-]*+\.? ?){1,3}) ([^\W\d][\w'’-]+)")  # forenames, then surname
_Phrases = list[tuple[int, str]]  # the offset and relator code of each role phrase in a clause


def credits(record: Record) -> tuple[Name | None, list[Credit]]:
    """Return the main entry, and a credit for each agent and role, the main entry's included."""
    scripts = _original_scripts(record)
    creator, heading_credits = None, []
    for field in record.get("100", "110", "111", "700", "710", "711"):
        is_main = field.tag.startswith("1")
        if field.first("t") and not is_main:
            continue  # the author of another work
        agent = read_name(field, scripts.get(field.tag + field.first("6")[4:6], ""))
        if agent is None:
            continue
        roles = _relator_roles(field)
        if is_main and creator is None:
            creator, roles = agent, roles or (_MAIN_ROLES.get(record.leader[6], "aut"),)
        heading_credits += [Credit(agent, role) for role in roles or [""]]
    return creator, _with_coauthors(_complete_credits(heading_credits, record), creator, record)


def attributes(record: Record) -> list[Attribute]:
    """Return the order of the record's persons, if no statement of responsibility has them all."""
    if not record.control("700"):
        return []
    fields = [field for field in record.get("100", "700") if not field.first("t")]
    statement = " ".join(record.values("245", "c"))
    names = [name.name for field in fields if (name := read_name(field))]
    is_stated = all(name.partition(",")[0] in statement for name in names)
    return [] if is_stated or len(names) < 2 else [(GS.name_order, " | ".join(names))]


@lru_cache(maxsize=1 << 14)
def read_name(field: Field, original_script: str = "") -> Name | None:
    """Return the agent of a name heading, ignoring any title that follows the name."""
    is_subdivided = field.tag.startswith("6") and field.first("vxyz") and not field.first("t")
    if field.first("t"):
        field, _ = field.split("t")  # an identifier after the title is the work's
    ids = () if is_subdivided else identifiers(field)
    if not field.tag.endswith("00"):  # a corporate body (X10) or a meeting (X11)
        parts = field.all("abcdn" if field.tag.endswith("10") else "acdenq")
        # In a meeting's heading $e is a subordinate unit, but is often used for the role.
        parts = parts[:1] + [part for part in parts[1:] if part[0].isupper() or not find_role(part)]
        text = trim(" ".join(_with_full_stops(parts)))
        return Name(Kind.CORPORATE_BODY, text, "", "", ids, original_script) if text else None

    text, dates = trim(field.text("ab")), trim(field.first("d").replace("-....", "-")).strip("()")
    if not dates and (inline := _TRAILING_DATES.search(text)):
        text, dates = text[: inline.start()], inline[1]
    addition = ""
    if "," in text:
        addition = _addition(field)
    elif epithet := trim(field.text("c")):  # part of a name without a surname, such as a monarch's
        text += f" {epithet}" if epithet.startswith("(") else f", {epithet}"
    fuller = trim(field.first("q")).strip("()")
    return Name(Kind.PERSON, text, dates, fuller, ids, original_script, addition) if text else None


def _addition(field: Field) -> str:
    """Return the suffixes and qualifiers in $c, without forms of address such as "Sir"."""
    parts = [part.strip(" ,") for part in field.all("c")]
    kept = [part for part in parts if not HONORIFICS.issuperset(tokenizer.folded_tokens(part))]
    text = ", ".join(kept).replace(", (", " (")
    return text if text.endswith(("Jr.", "Sr.")) else trim(text)


def _with_full_stops(parts: list[str]) -> list[str]:
    """Restore the full stops between a body and its subdivisions, which some libraries omit."""
    return [
        part + "." if following[:1].isalpha() and part[-1] not in ".,:;" else part
        for part, following in zip(parts, [*parts[1:], ""], strict=False)
    ]


@lru_cache(maxsize=1 << 14)
def _relator_roles(field: Field) -> tuple[str, ...]:
    terms = field.all("4j" if field.tag.endswith("11") else "4e")
    roles = [role.code for term in terms if (role := find_role(term))]
    return tuple(dict.fromkeys(roles))


def _original_scripts(record: Record) -> dict[str, str]:
    """Return the names in 880 fields, keyed by linked tag and occurrence number: "70001"."""
    return {
        link[:3] + link[4:6]: trim(field.text("ab"))
        for field in record.get("880")
        if (link := field.first("6"))[:1] in ("1", "7")
    }


def _complete_credits(credits: list[Credit], record: Record) -> list[Credit]:
    """Fill in missing roles, and add translators and narrators, from 245 $c, 508 and 511."""
    statements = record.values("245", "c") + record.values("508", "a") + record.values("511", "a")
    if not statements or sum(map(len, statements)) > _MAX_STATEMENT_CHARACTERS:
        return credits
    clauses = [clause for s in statements for clause in re.split(r";|\. (?=\w{3,} \w{2,3} )", s)]
    normalized = [tokenizer.normalize(clause) for clause in clauses]
    phrases = [_role_phrases(clause, credits) for clause in normalized]
    cast_notes = [field.text("a") for field in record.get("511") if field.indicators[0] == "1"]
    cast = tokenizer.normalize(" ".join(cast_notes))
    if not cast and not any(phrases):
        return credits

    completed = []
    for credit in credits:
        roles = [credit.role] if credit.role else _roles_of(credit.agent, normalized, phrases, cast)
        completed += [Credit(credit.agent, role) for role in roles or [""]]
    surnames = {_surname(credit.agent) for credit in credits}
    for clause, clause_phrases in zip(clauses, phrases, strict=True):
        role = clause_phrases[-1][1] if clause_phrases else ""
        if role in _EXPRESSION_ROLES and all(credit.role != role for credit in completed):
            named = persons_after_by(clause)
            completed += [Credit(agent, role) for agent in named if _surname(agent) not in surnames]
    return completed


def _with_coauthors(credits: list[Credit], creator: Name | None, record: Record) -> list[Credit]:
    """Make authors of the persons without a role whom the title page names beside the author."""
    unassigned = [c.agent for c in credits if not c.role and c.agent.kind == Kind.PERSON]
    main_author = creator if creator and creator.kind == Kind.PERSON else None
    is_text = record.leader[6] in "at"
    if not unassigned or not (Credit(main_author, "aut") in credits if main_author else is_text):
        return credits
    statement = " ".join(record.values("245", "c"))
    if len(statement) > _MAX_STATEMENT_CHARACTERS:
        return credits
    if statement:
        persons = [credit.agent for credit in credits if credit.agent.kind == Kind.PERSON]
        authors = authors_among(persons, statement)
        if main_author and main_author not in authors:
            return credits
    else:  # the record of an article or a chapter often has headings alone
        authors = set(unassigned) if main_author and is_text and record.leader[7] in "ab" else set()
    return [Credit(c.agent, "aut") if not c.role and c.agent in authors else c for c in credits]


def _role_phrases(clause: str, credits: list[Credit]) -> _Phrases:
    """Find the words for roles in a clause, except forenames that look like them: Ed, Per."""
    if not word_lists.ANY_RESPONSIBILITY.search(clause):
        return []
    patterns = word_lists.RESPONSIBILITY.items()
    phrases = sorted((m.start(), code) for code, p in patterns for m in p.finditer(clause))
    names = tuple(_direct_order(credit.agent) for credit in credits if "," in credit.agent.name)
    return [(start, code) for start, code in phrases if not clause.startswith(names, start)]


@lru_cache(maxsize=1 << 14)
def _direct_order(agent: Name) -> str:
    surname, _, forenames = agent.name.partition(",")
    return tokenizer.normalize(f"{forenames} {surname}")


def _roles_of(agent: Name, clauses: list[str], phrases: list[_Phrases], cast: str) -> list[str]:
    """Return the roles that the first clause with the agent's surname gives to the agent."""
    if agent.kind != Kind.PERSON or not (surname := _surname(agent)):
        return []
    for clause, clause_phrases in zip(clauses, phrases, strict=True):
        name_offset = f" {clause} ".find(f" {surname} ")
        if name_offset < 0 or not clause_phrases:
            continue
        before = [(start, code) for start, code in clause_phrases if start < name_offset]
        if not before:  # "Ann Moor, translator", but not "Ann Moor translated by ..."
            start, code = clause_phrases[0]
            return [] if len(clause[start:].split()) > 1 else [code]
        # In "edited and translated by A, illustrated by B", a "by" ends each run of roles.
        roles = [before[-1][1]]
        for start, code in reversed(before[:-1]):
            if word_lists.MARKERS["by"].search(clause, start, before[-1][0]):
                break
            roles.append(code)
        return list(dict.fromkeys(roles))
    return ["act"] if f" {surname} " in f" {cast} " else []  # an actor, if in the cast note


def _surname(agent: Name) -> str:
    return tokenizer.normalize(agent.name.partition(",")[0])


def persons_after_by(clause: str) -> list[Name]:
    """Return the persons after the last "by" of a clause, if nothing but names follows it."""
    tokens = unbracket(clause).split()
    by = [i for i, token in enumerate(tokens) if word_lists.MARKERS["by"].fullmatch(token)]
    if not by:
        return []
    joined = " ".join("&" if t in word_lists.CONJUNCTIONS else t for t in tokens[by[-1] + 1 :])
    names = [_NAME.fullmatch(name) for name in re.split(" & |, ", joined)]
    if all(name and all(word[0].isupper() for word in name[0].split()) for name in names):
        return [Name(Kind.PERSON, f"{name[2]}, {name[1]}") for name in names if name]
    return []
