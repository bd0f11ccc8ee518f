"""The part of SHACL Core that our shapes use, as SPARQL queries that find what breaks them.

A general validator wants the whole graph in memory. These queries run on the store, and each reads
one property or one class. Whatever SHACL has beyond the names below is refused.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from graphsearch.ontology.source import expand
from graphsearch.ontology.terms import TYPE
from graphsearch.sparql.store import Store
from graphsearch.storage.checks.shapes_graph import (
    SH,
    ShapesGraph,
    Term,
    UnsupportedShapeError,
    in_words,
)

_TARGETS = {"targetClass", "targetSubjectsOf"}
_COUNTS = {"minCount", "maxCount"}
_VALUE_TESTS = {
    *("class", "datatype", "nodeKind", "in", "minInclusive", "maxInclusive"),
    *("minLength", "pattern", "node", "or"),
}
_OTHERS = {"property", "path", "inversePath", "alternativePath", "name", "description"}

_SUBCLASS = expand("rdfs:subClassOf")
_NODE_KINDS = {f"{SH}IRI": "isIRI", f"{SH}Literal": "isLiteral", f"{SH}BlankNode": "isBlank"}
# A literal must also be well-formed for its datatype: "soon"^^xsd:integer is not numeric.
_DATATYPES = {expand("xsd:string"): "isLiteral", expand("xsd:integer"): "isNumeric"}


@dataclass(frozen=True)
class Rule:
    """One constraint of one shape."""

    constraint: str
    message: str
    pattern: str
    """Binds ``?this`` to each focus node that breaks it, and ``?value`` to a value at fault."""


def rules(shapes: ShapesGraph, store: Store) -> list[Rule]:
    """Raises ``UnsupportedShapeError``. The store says which classes are subclasses."""
    compiler, found = _Compiler(shapes, store), list[Rule]()
    for node in shapes.nodes():
        used = {name for name, _ in shapes.parameters(node)}
        if unknown := used - _TARGETS - _COUNTS - _VALUE_TESTS - _OTHERS:
            raise UnsupportedShapeError(f"sh:{min(unknown)}")
        if expand("rdfs:Class") in (kind.value for kind in shapes.objects(node, TYPE)):
            raise UnsupportedShapeError("a class as its own target")
        if used & _TARGETS:
            found += compiler.rules(node)
    return found


class _Compiler:
    def __init__(self, shapes: ShapesGraph, store: Store) -> None:
        self._shapes, self._store = shapes, store
        self._variables = (f"?v{number}" for number in count())
        self._open: list[Term] = []

    def rules(self, targeted: Term) -> Iterator[Rule]:
        shapes = self._shapes
        classes = [c for one in shapes.values(targeted, "targetClass") for c in self._family(one)]
        targets = [f"{{ ?this a {one} }}" for one in classes]
        targets += [f"{{ ?this {p} [] }}" for p in shapes.values(targeted, "targetSubjectsOf")]
        for shape in (targeted, *shapes.values(targeted, "property")):
            subject = shapes.wording(targeted)
            if shape != targeted:
                subject = f"in {subject}, {shapes.wording(shape)}"
            for name, argument in shapes.parameters(shape):
                if name == "property" and shapes.path(shape):
                    raise UnsupportedShapeError("sh:property in a property shape")
                if name in _COUNTS | _VALUE_TESTS:
                    pattern = self._breaches(targets, shape, name, argument)
                    yield Rule(name, f"{subject} must {self._demand(name, argument)}", pattern)

    def _breaches(self, targets: list[str], shape: Term, name: str, argument: Term) -> str:
        path, focus = self._shapes.path(shape), " UNION ".join(targets)
        if name == "minCount" or not path:
            if self._shapes.values(shape, "targetSubjectsOf"):  # each comes up many times
                # Not DISTINCT, through which the optimizer pushes the filter to every triple.
                focus = f"{{ SELECT ?this {{ {focus} }} GROUP BY ?this }}"
            return f"{focus} FILTER(!{self._holds('?this', path, name, argument)})"
        # Reading a property through is far quicker than seeking it for each focus node. So the
        # suspects are found first, and IF keeps the optimizer from asking the others their class.
        is_focus = " || ".join(f"EXISTS {target}" for target in targets)
        if (name, argument.value) == ("maxCount", "0"):
            passes = "false"
        elif (name, argument.value) == ("maxCount", "1"):
            passes = f"!EXISTS {{ ?this {path} ?other FILTER(!sameTerm(?other, ?value)) }}"
        else:
            passes = self._test("?value", name, argument)
        # Not the path a|b itself: Oxigraph would hold all its pairs, once for each alternative.
        pairs = " UNION ".join(f"{{ ?this {one} ?value }}" for one in self._shapes.options(shape))
        return f"{pairs} FILTER(IF({passes}, false, {is_focus}))"

    def _conforms(self, node: str, shape: Term) -> str:
        """An expression that is true if the variable's value conforms to the shape."""
        if shape in self._open:
            raise UnsupportedShapeError("a shape that refers to itself")
        self._open.append(shape)
        tests = [
            self._holds(node, self._shapes.path(shape), name, argument)
            for name, argument in self._shapes.parameters(shape)
            if name in _COUNTS | _VALUE_TESTS | {"property"}
        ]
        self._open.pop()
        return f"({' && '.join(tests) or 'true'})"

    def _holds(self, node: str, path: str, name: str, argument: Term) -> str:
        if not path:
            return self._test(node, name, argument)
        if name == "minCount" and argument.value == "1":
            return f"EXISTS {{ {node} {path} [] }}"
        value = next(self._variables)
        return f"(!EXISTS {{ {node} {path} {value} FILTER(!{self._test(value, name, argument)}) }})"

    def _test(self, value: str, name: str, argument: Term) -> str:
        """Whether one value meets a constraint. What cannot be compared does not."""
        match name:
            case "class":
                test = " || ".join(f"EXISTS {{ {value} a {c} }}" for c in self._family(argument))
            case "datatype" if argument.value in _DATATYPES:
                test = f"DATATYPE({value}) = {argument} && {_DATATYPES[argument.value]}({value})"
            case "nodeKind" if argument.value in _NODE_KINDS:
                test = f"{_NODE_KINDS[argument.value]}({value})"
            case "in":
                test = " || ".join(f"sameTerm({value}, {m})" for m in self._members(argument))
            case "minInclusive":
                test = f"{value} >= {argument}"
            case "maxInclusive":
                test = f"{value} <= {argument}"
            case "minLength":
                test = f"STRLEN(STR({value})) >= {argument}"
            case "pattern":
                test = f"REGEX(STR({value}), {argument})"
            case "node" | "property":
                test = self._conforms(value, argument)
            case "or":
                test = " || ".join(self._conforms(value, m) for m in self._members(argument))
            case _:
                raise UnsupportedShapeError(f"sh:{name} {argument.value} in this place")
        return f"COALESCE({test or 'false'}, false)"

    def _demand(self, name: str, argument: Term) -> str:
        """A constraint in words that follow "must"."""
        match name:
            case "minCount":
                return "be given"
            case "maxCount":
                return "not be given" if argument.value == "0" else "be given only once"
            case "class" | "datatype":
                return f"be of the {name} {in_words(argument.value)}"
            case "node":
                return f"be {self._shapes.wording(argument)}"
            case "in":
                return f"be one of: {', '.join(m.value for m in self._members(argument))}"
            case _:
                return f"meet sh:{name} {argument.value.removeprefix(SH)}"

    def _members(self, head: Term) -> list[Term]:
        return list(self._shapes.members(head))

    def _family(self, parent: Term) -> list[str]:
        """A class and those that the graph itself puts below it."""
        below = f"SELECT DISTINCT ?c {{ ?c <{_SUBCLASS}>+ {parent} FILTER isIRI(?c) }}"
        return [str(parent), *(f"<{iri}>" for (iri,) in self._store.select(below))]
