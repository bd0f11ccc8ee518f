"""Matches the catalogue's headings with authority records, and joins the agents of one record.

A heading matches by identifier, else by the authorized form, else by a see-reference. A form that
several authority records share matches none of them.
"""

import re
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator

from msgspec import msgpack

from graphsearch.analysis.tokenizer import folded_tokens, normalize
from graphsearch.grouping.model import Agent, Work
from graphsearch.grouping.titles import title_tokens
from graphsearch.grouping.union_find import group_by
from graphsearch.loaders.description import Heading, Name, Subject
from graphsearch.loaders.marc21.authorities import Authority, Form

_YEAR = re.compile(r"\d{3,4}")


class _Index:
    """Authority records by identifier, and by a key of each of their forms."""

    def __init__(self, authorities: list[Authority], key: Callable[[Form], Hashable]) -> None:
        self._key = key
        self._by_identifier = _unambiguous((i, a) for a in authorities for i in a.identifiers)
        self._by_form = _unambiguous((key(form), a) for a in authorities for form in a.forms[1:])
        self._by_form |= _unambiguous((key(a.forms[0]), a) for a in authorities)

    def __bool__(self) -> bool:
        return bool(self._by_form)

    def find(self, identifiers: Iterable[str], forms: Iterable[Form]) -> Authority | None:
        """Return the record of the first identifier that has one, or else of the first form."""
        if not self:
            return None
        by_identifier = filter(None, map(self._by_identifier.get, identifiers))
        by_form = filter(None, map(self._by_form.get, map(self._key, forms)))
        return next(by_identifier, None) or next(by_form, None)


def _unambiguous(pairs: Iterable[tuple[Hashable, Authority]]) -> dict[Hashable, Authority | None]:
    result: dict[Hashable, Authority | None] = {}
    for key, authority in pairs:
        other = result.setdefault(key, authority)
        # Two collections may each have a copy of one record.
        if other is not authority and not (other and _is_copy(other, authority)):
            result[key] = None
    return result


def _is_copy(one: Authority, other: Authority) -> bool:
    return one.forms[0] == other.forms[0] and not set(one.identifiers).isdisjoint(other.identifiers)


class AuthorityFile:
    """A catalogue's authority records."""

    def __init__(self, authorities: Iterable[Authority] = ()) -> None:
        by_kind = group_by(authorities, lambda authority: authority.kind)
        names, titles = by_kind.get("name", []), by_kind.get("title", [])
        self._genres = by_kind.get("genre", [])
        subjects = [*by_kind.get("subject", []), *self._genres]
        self._by_first_word: dict[str, list[Authority]] = {}
        for record in subjects:
            for word in {_first_word(form.texts[0]) for form in record.forms if form.texts[1:]}:
                self._by_first_word.setdefault(word, []).append(record)
        self._name_records = names
        self._names = _Index(names, lambda form: _name_key(form.name))
        self._titles = _Index(titles, lambda f: (_name_key(f.name)[:2], title_tokens(f.texts[0])))
        self._terms = {
            kind: _Index(by_kind.get(kind, []), lambda form: tuple(map(normalize, form.texts)))
            for kind in ("subject", "genre")
        }
        self.hash_for_works = zlib.crc32(msgpack.encode([titles, subjects]))
        """A hash of the records that the triples of works depend on."""

    def of_names(self, names: Iterable[Name]) -> dict[Name, Authority]:
        """Return the authority record of each name that has one."""
        if not self._names:
            return {}
        matches = {name: self._names.find(name.identifiers, [Form(name, ())]) for name in names}
        result = {
            name: authority
            for name, authority in matches.items()
            if authority and (_is_distinctive(name) or _is_established(name, authority))
        }
        # The catalogue may omit dates throughout. If it has the dated heading too, it is for
        # clustering to say whether the undated one is the same person.
        used = set(map(id, result.values()))
        undated = _Index(self._name_records, lambda form: _name_key(form.name)[:2])
        for name, match in matches.items():
            if match is None and not name.dates and _is_distinctive(name):
                authority = undated.find((), [Form(name, ())])
                if authority and id(authority) not in used:
                    result[name] = authority
        return result

    def of_subject(self, spellings: list[Subject]) -> Authority | None:
        """Return the authority record of a concept or a place."""
        identifiers = (link for subject in spellings for link in subject.identifiers)
        return self._terms["subject"].find(identifiers, [Form(None, (spellings[0].term,))])

    def for_full_headings(self, headings: Iterable[Heading]) -> list[Authority]:
        """Return the records of genres, and of subdivided headings that begin with one of these."""
        if not self._by_first_word:
            return self._genres
        texts = (h.name if isinstance(h, Name) else getattr(h, "term", "") for h in headings)
        words = dict.fromkeys(map(_first_word, texts))
        found = (record for word in words for record in self._by_first_word.get(word, ()))
        return list(dict.fromkeys([*self._genres, *found]))

    def of_heading(self, parts: tuple[str, ...]) -> Authority | None:
        """Return the authority record of a genre, or of a subject with its subdivisions."""
        return self._terms["subject" if parts[1:] else "genre"].find((), [Form(None, parts)])

    def of_work(self, work: Work) -> Authority | None:
        """Return the authority record of a work or a series."""
        return self._titles.find(work.identifiers, _forms_of(work))


def _first_word(text: str) -> str:
    return normalize(text).partition(" ")[0]


def _forms_of(work: Work) -> Iterator[Form]:
    records = [member.description for member in work.members if not member.as_part]
    titles = [work.title, *(given.title for record in records for given in record.original_titles)]
    names = [work.creator.names[0] if work.creator else None]
    names += [record.creator for record in records if record.creator]
    for title in dict.fromkeys(title.proper for title in titles):
        for name in dict.fromkeys(names):
            yield Form(name, (title,))


def _name_key(name: Name | None) -> tuple[object, ...]:
    """Return a name's kind, its words, and its first year or else its fuller form."""
    if name is None:
        return ()
    year = _YEAR.search(name.dates)  # the first alone, as a year of death is added later
    words = normalize(name.name if name.dates else name.label)  # "Jr." may be all that differs
    return name.kind, words, year[0] if year else normalize(name.fuller_form)


def _is_distinctive(name: Name) -> bool:
    """Return whether a name is more than "Moor, A." or "BSI", which many agents may go by."""
    return bool(name.dates) or sum(len(word) > 1 for word in folded_tokens(name.name)) > 1


def _is_established(name: Name, authority: Authority) -> bool:
    is_identified = not set(name.identifiers).isdisjoint(authority.identifiers)
    return is_identified or _name_key(name) == _name_key(authority.forms[0].name)


def join_agents(agents: dict[Name, Agent], matches: dict[Name, Authority]) -> dict[Name, Agent]:
    """Make one agent of those that have the same authority record, under its authorized name."""
    sharing: dict[int, tuple[Authority, list[Agent]]] = {}
    for agent in dict.fromkeys(agents.values()) if matches else ():
        if authority := next(filter(None, map(matches.get, agent.names)), None):
            sharing.setdefault(id(authority), (authority, []))[1].append(agent)
    result = dict(agents)
    for authority, parts in sharing.values():
        authorized = _name_key(authority.forms[0].name)
        parts.sort(key=lambda part: authorized not in map(_name_key, part.names))
        names = [name for part in parts for name in part.names]
        names.sort(key=lambda name: _name_key(name) != authorized)
        keys = list(dict.fromkeys(key for part in parts for key in part.keys))
        result |= dict.fromkeys(names, Agent(names, keys, authority=authority))
    return result
