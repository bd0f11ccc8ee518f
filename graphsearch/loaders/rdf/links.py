"""Adds an RDF source's links to agents, subjects and related works, in the catalogue's terms."""

from graphsearch.analysis import tokenizer
from graphsearch.loaders.rdf.context import Context
from graphsearch.loaders.rdf.document import SKOLEM_PATH, was_blank
from graphsearch.loaders.rdf.kinds import BIBLIOGRAPHIC, RELATED, WORKS
from graphsearch.loaders.rdf.statements import NATIVE, Statement
from graphsearch.ontology import topics
from graphsearch.ontology.crosswalks import TERMS
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES, Role
from graphsearch.ontology.terms import FRBR, GS, LEVELS, SUBJECT_LINKS, Iri, Kind

CREDITS = {"creator", *ROLES, *(NATIVE[link] for link in FRBR_RESPONSIBILITY.values())}
SUBJECTS = {"about", *(NATIVE[link] for link in SUBJECT_LINKS)}
MEANINGS = CREDITS | SUBJECTS | RELATED | {"in_topic"}  # the statements that are handled here

_AGENTS = (Kind.PERSON, Kind.CORPORATE_BODY)
_ABOUT = {
    Kind.PERSON: FRBR.about_person,
    Kind.CORPORATE_BODY: FRBR.about_corporate_body,
    Kind.PLACE: FRBR.about_place,
}
_RANGES = {  # the kind of entity that each property links to, unless the source says otherwise
    **{NATIVE[link]: kind for (_, kind), link in FRBR_RESPONSIBILITY.items()},
    **{NATIVE[link]: kind for kind, link in _ABOUT.items()},
    # Publisher, printer, issuing body, sponsor and degree-granting institution.
    **dict.fromkeys(("pbl", "prt", "isb", "spn", "dgg"), Kind.CORPORATE_BODY),
    "in_series": Kind.SERIES,
    "in_topic": Kind.TOPIC,
}


def add_links(context: Context, statements: list[Statement]) -> None:
    """Add the triples for each statement that links a bibliographic entity to another entity."""
    statements = [s for s in statements if context.kinds.get(s.subject) in BIBLIOGRAPHIC]
    linker = _Linker(context, statements)
    for statement in statements:
        linker.add(statement)


class _Linker:
    """Resolves link targets. A blank node or a plain name joins the entity with that name."""

    def __init__(self, context: Context, statements: list[Statement]) -> None:
        self._context, self._graph, self._kinds = context, context.graph, context.kinds
        self._resolver, self._levels = context.resolver, context.levels
        self._by_name: dict[tuple[bool, str], str] = {}  # by (is an agent, normalized name)
        to_iris = (s for s in statements if type(s.value) is Iri)
        linked = {s.value: s for s in to_iris if s.meaning not in RELATED}
        # A topic generated from a heading has the subject's name, but is not that subject.
        linked = {node: s for node, s in linked.items() if not topics.is_default(node)}
        for node in sorted(linked, key=lambda node: (was_blank(node), node)):
            kind, name = self._kind(linked[node]), context.resolver.text(node)
            if kind not in BIBLIOGRAPHIC and tokenizer.normalize(name) and "--" not in name:
                self._by_name.setdefault((kind in _AGENTS, tokenizer.normalize(name)), node)

    def add(self, statement: Statement) -> None:
        if statement.is_native and type(statement.value) is Iri:
            self._kinds.setdefault(statement.value, self._kind(statement))
            # A relator on a work of another vocabulary may belong to another level.
            if statement.subject in self._kinds.hints and statement.meaning in ROLES:
                self._add_credit(statement, statement.value)
            return
        if statement.is_native:
            self._context.set_aside(statement)
        if statement.meaning in RELATED:
            self._add_relationship(statement)
        elif (other := self._entity(statement)) and statement.meaning in CREDITS:
            self._add_credit(statement, other)
        elif other:
            self._add_subject(statement, other)

    def _kind(self, statement: Statement) -> Kind:
        """Return the kind of the statement's target: known, hinted, or else the property's."""
        node = statement.value
        if type(node) is Iri and node in self._kinds:
            return self._kinds[node]
        if (hint := self._kinds.hints.get(node)) is not None and hint not in BIBLIOGRAPHIC:
            return hint
        if statement.meaning in RELATED:
            return _RANGES.get(statement.meaning, Kind.CITED_WORK)
        is_agent = statement.meaning in CREDITS or node in self._kinds.hints
        return _RANGES.get(statement.meaning, Kind.PERSON if is_agent else Kind.CONCEPT)

    def _entity(self, statement: Statement) -> str | None:
        """Return the agent or subject that a statement links to, creating it if necessary."""
        node, kind = statement.value, self._kind(statement)
        name = self._resolver.text(node)
        if statement.meaning in SUBJECTS and "--" in name and kind not in BIBLIOGRAPHIC:
            for work in self._levels.at_level(Kind.WORK, statement.subject):
                self._graph.add(work, GS.heading, name)
            node = name = name.partition("--")[0].strip()  # the facet lists the main heading
        is_known = kind in BIBLIOGRAPHIC or not was_blank(node)
        if type(node) is not Iri or not is_known:
            if not tokenizer.normalize(name):
                return None
            key = kind in _AGENTS, tokenizer.normalize(name)
            node = self._by_name.get(key) or self._by_name.setdefault(key, self._mint(kind, name))
        self._kinds.setdefault(node, kind)
        return node

    def _mint(self, kind: Kind, name: str) -> Iri:
        path = mint_path(kind.key, tokenizer.normalize(name)).replace("/", "-")
        iri = Iri(self._context.base + SKOLEM_PATH + path)
        self._context.minted.setdefault(iri, name)
        return iri

    def _add_credit(self, statement: Statement, agent: str) -> None:
        """Link an agent by its relator and, where it applies, by FRBRer's general property."""
        subject, kind = statement.subject, self._kinds[agent]
        if kind in BIBLIOGRAPHIC:
            return
        is_author = statement.meaning == "creator" and self._represents_work(subject)
        role = ROLES.get("aut" if is_author else statement.meaning)
        for entity in self._credited_entities(subject, role) if role else [subject]:
            level = Kind.WORK if self._kinds[entity] in WORKS else self._kinds[entity]
            if role:
                self._graph.add(entity, role.iri, agent)
            if level in LEVELS and (not role or _is_responsible(role, level)):
                link = FRBR_RESPONSIBILITY[level, kind if kind in _AGENTS else Kind.PERSON]
                self._graph.add(entity, link, agent)

    def _represents_work(self, node: str) -> bool:
        """Whether the node is a work, or stands in for one that the source omits."""
        works = self._levels.at_level(Kind.WORK, node)
        return all(work == node or work in self._levels.supplied for work in works)

    def _credited_entities(self, node: str, role: Role) -> list[str]:
        """Return the entities at the role's level, or the node itself if that is ambiguous."""
        at_level = self._levels.at_level
        is_ambiguous = len(at_level(min(role.level, Kind.EXPRESSION), node)) != 1
        return [node] if is_ambiguous else at_level(role.level, node) or [node]

    def _add_subject(self, statement: Statement, subject: str) -> None:
        at_level, kind = self._levels.at_level, self._kinds[subject]
        for work in at_level(Kind.WORK, statement.subject):
            if kind not in BIBLIOGRAPHIC:
                link = GS.in_topic if statement.meaning == "in_topic" else FRBR.about_concept
                self._graph.add(work, _ABOUT.get(kind, link), subject)
            for other in at_level(Kind.WORK, subject):
                if other != work:
                    self._graph.add(work, FRBR.about_work, other)

    def _add_relationship(self, statement: Statement) -> None:
        """Link two works. A link between expressions or manifestations moves to their works."""
        other, at_level = statement.value, self._levels.at_level
        if type(other) is not Iri:
            if name := self._resolver.text(other):
                link = FRBR.series_statement if statement.meaning == "in_series" else GS.note
                self._graph.add(statement.subject, link, name)
            return
        if self._resolver.text(other):  # a bare address may be anything: a data set, a site
            self._kinds.setdefault(other, self._kind(statement))
        for work in at_level(Kind.WORK, statement.subject):
            for related in at_level(Kind.WORK, other):
                if related != work:
                    self._graph.add(work, TERMS[statement.meaning], related)


def _is_responsible(role: Role, level: Kind) -> bool:
    """Whether the role also gets a created, realized or produced by link, as in MARC records."""
    return role.level == level and (level == Kind.EXPRESSION or role.creates or role.code == "pbl")
