"""Stating a source's agents, subjects and related works in the catalogue's terms."""

from graphsearch.analysis import tokenizer
from graphsearch.loaders.rdf.claims import OWN, Claim
from graphsearch.loaders.rdf.document import GENERATED, was_blank
from graphsearch.loaders.rdf.draft import Draft
from graphsearch.loaders.rdf.kinds import BIBLIOGRAPHIC, RELATED, WORKS
from graphsearch.ontology import topics
from graphsearch.ontology.crosswalks import TERMS
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES, Role
from graphsearch.ontology.terms import FRBR, GS, LEVELS, SUBJECT_LINKS, Iri, Kind

CREDITS = {"creator", *ROLES, *(OWN[link] for link in FRBR_RESPONSIBILITY.values())}
SUBJECTS = {"about", *(OWN[link] for link in SUBJECT_LINKS)}
MEANINGS = CREDITS | SUBJECTS | RELATED | {"in_topic"}

_AGENTS = (Kind.PERSON, Kind.CORPORATE_BODY)
_ABOUT = {
    Kind.PERSON: FRBR.about_person,
    Kind.CORPORATE_BODY: FRBR.about_corporate_body,
    Kind.PLACE: FRBR.about_place,
}
_RANGES = {
    **{OWN[link]: kind for (_, kind), link in FRBR_RESPONSIBILITY.items()},
    **{OWN[link]: kind for kind, link in _ABOUT.items()},
    **dict.fromkeys(("pbl", "prt", "isb", "spn", "dgg"), Kind.CORPORATE_BODY),
    "in_series": Kind.SERIES,
    "in_topic": Kind.TOPIC,
}


def state(draft: Draft, claims: list[Claim]) -> None:
    claims = [c for c in claims if draft.kinds.get(c.subject) in BIBLIOGRAPHIC]
    linker = _Linker(draft, claims)
    for claim in claims:
        linker.state(claim)


class _Linker:
    """A blank node or a bare name stands for the entity that others link to under that name."""

    def __init__(self, draft: Draft, claims: list[Claim]) -> None:
        self._draft, self._graph, self._kinds = draft, draft.graph, draft.kinds
        self._by_name: dict[tuple[bool, str], str] = {}
        linked = {c.value: c for c in claims if type(c.value) is Iri and c.meaning not in RELATED}
        # A topic that was made of a heading has that subject's name, and must not stand for it.
        linked = {node: claim for node, claim in linked.items() if not topics.is_default(node)}
        for node in sorted(linked, key=lambda node: (was_blank(node), node)):
            kind, name = self._kind(linked[node]), draft.naming.text(node)
            if kind not in BIBLIOGRAPHIC and tokenizer.normalize(name) and "--" not in name:
                self._by_name.setdefault((kind in _AGENTS, tokenizer.normalize(name)), node)

    def state(self, claim: Claim) -> None:
        if claim.is_own and type(claim.value) is Iri:
            self._kinds.setdefault(claim.value, self._kind(claim))
            if claim.subject not in self._kinds.hinted or claim.meaning not in ROLES:
                return
            # A relator on a work of another vocabulary may belong to another level.
            self._credit(claim, claim.value)
            return
        if claim.is_own:
            self._draft.set_aside(claim)
        if claim.meaning in RELATED:
            self._relate(claim)
        elif (other := self._entity(claim)) and claim.meaning in CREDITS:
            self._credit(claim, other)
        elif other:
            self._state_subject(claim, other)

    def _kind(self, claim: Claim) -> Kind:
        node = claim.value
        if type(node) is Iri and node in self._kinds:
            return self._kinds[node]
        if (hinted := self._kinds.hinted.get(node)) is not None and hinted not in BIBLIOGRAPHIC:
            return hinted
        if claim.meaning in RELATED:
            return _RANGES.get(claim.meaning, Kind.CITED_WORK)
        is_agent = claim.meaning in CREDITS or node in self._kinds.hinted
        return _RANGES.get(claim.meaning, Kind.PERSON if is_agent else Kind.CONCEPT)

    def _entity(self, claim: Claim) -> str | None:
        node, kind, name = claim.value, self._kind(claim), self._draft.naming.text(claim.value)
        if claim.meaning in SUBJECTS and "--" in name and kind not in BIBLIOGRAPHIC:
            for work in self._draft.levels.at(Kind.WORK, claim.subject):
                self._graph.add(work, GS.heading, name)
            node = name = name.partition("--")[0].strip()  # the facet lists the main heading
        is_known = kind in BIBLIOGRAPHIC or not was_blank(node)
        if type(node) is not Iri or not is_known:
            if not tokenizer.normalize(name):
                return None
            key = kind in _AGENTS, tokenizer.normalize(name)
            node = self._by_name.get(key) or self._by_name.setdefault(key, self._coin(kind, name))
        self._kinds.setdefault(node, kind)
        return node

    def _coin(self, kind: Kind, name: str) -> Iri:
        path = path_for(kind.key, tokenizer.normalize(name)).replace("/", "-")
        iri = Iri(self._draft.base + GENERATED + path)
        self._draft.coined.setdefault(iri, name)
        return iri

    def _credit(self, claim: Claim, agent: str) -> None:
        subject, kind = claim.subject, self._kinds[agent]
        if kind in BIBLIOGRAPHIC:
            return
        is_author = claim.meaning == "creator" and self._speaks_for_work(subject)
        role = ROLES.get("aut" if is_author else claim.meaning)
        for holder in self._holders(subject, role) if role else [subject]:
            level = Kind.WORK if self._kinds[holder] in WORKS else self._kinds[holder]
            if role:
                self._graph.add(holder, role.iri, agent)
            if level in LEVELS and (not role or _is_responsible(role, level)):
                link = FRBR_RESPONSIBILITY[level, kind if kind in _AGENTS else Kind.PERSON]
                self._graph.add(holder, link, agent)

    def _speaks_for_work(self, node: str) -> bool:
        levels = self._draft.levels
        return all(work == node or work in levels.supplied for work in levels.at(Kind.WORK, node))

    def _holders(self, node: str, role: Role) -> list[str]:
        """A credit moves to its role's level, unless it is in doubt whose it is there."""
        at = self._draft.levels.at
        in_doubt = len(at(min(role.level, Kind.EXPRESSION), node)) != 1
        return [node] if in_doubt else at(role.level, node) or [node]

    def _state_subject(self, claim: Claim, subject: str) -> None:
        at, kind = self._draft.levels.at, self._kinds[subject]
        for work in at(Kind.WORK, claim.subject):
            if kind not in BIBLIOGRAPHIC:
                link = GS.in_topic if claim.meaning == "in_topic" else FRBR.about_concept
                self._graph.add(work, _ABOUT.get(kind, link), subject)
            for other in at(Kind.WORK, subject):
                if other != work:
                    self._graph.add(work, FRBR.about_work, other)

    def _relate(self, claim: Claim) -> None:
        """A link between expressions or manifestations is one between their works."""
        other, at = claim.value, self._draft.levels.at
        if type(other) is not Iri:
            if name := self._draft.naming.text(other):
                is_series = claim.meaning == "in_series"
                self._graph.add(
                    claim.subject, FRBR.series_statement if is_series else GS.note, name
                )
            return
        if self._draft.naming.text(other):  # a bare address may be anything: a data set, a site
            self._kinds.setdefault(other, self._kind(claim))
        for work in at(Kind.WORK, claim.subject):
            for related in at(Kind.WORK, other):
                if related != work:
                    self._graph.add(work, TERMS[claim.meaning], related)


def _is_responsible(role: Role, level: Kind) -> bool:
    """Whether FRBRer's own link stands beside the relator, as it does for MARC records."""
    return role.level == level and (level == Kind.EXPRESSION or role.creates or role.code == "pbl")
