"""Compiles SHACL shapes to SPARQL patterns that find their violations.

A general validator wants the whole graph in memory. These queries run on the store, and each reads
one property or one class. Only the part of SHACL Core that is named below is supported, and any
other is refused.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import TYPE
from graphsearch.sparql.store import Store
from graphsearch.storage.checks.shapes_graph import (
    SH,
    ShapesGraph,
    Term,
    UnsupportedShapeError,
    describe_term,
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
    """One constraint of one shape, with the message for its violations."""

    constraint: str  # the SHACL parameter, such as "minCount"
    message: str
    pattern: str
    """Binds ``?this`` to each focus node that violates it, and ``?value`` to the wrong value."""


def rules(shapes: ShapesGraph, store: Store) -> list[Rule]:
    """Compile every constraint, or raise ``UnsupportedShapeError``. ``store`` gives subclasses."""
    compiler, compiled = _Compiler(shapes, store), list[Rule]()
    for node in shapes.nodes():
        used = {name for name, _ in shapes.parameters(node)}
        if unknown := used - _TARGETS - _COUNTS - _VALUE_TESTS - _OTHERS:
            raise UnsupportedShapeError(f"sh:{min(unknown)}")
        if expand("rdfs:Class") in (kind.value for kind in shapes.objects(node, TYPE)):
            raise UnsupportedShapeError("a class as its own target")
        if used & _TARGETS:
            compiled += compiler.rules(node)
    return compiled


class _Compiler:
    def __init__(self, shapes: ShapesGraph, store: Store) -> None:
        self._shapes, self._store = shapes, store
        self._variables = (f"?v{number}" for number in count())
        self._stack: list[Term] = []  # the shapes being compiled, to detect recursion

    def rules(self, targeted: Term) -> Iterator[Rule]:
        shapes = self._shapes
        classes = [
            c for one in shapes.values(targeted, "targetClass") for c in self._with_subclasses(one)
        ]
        targets = [f"{{ ?this a {one} }}" for one in classes]
        targets += [f"{{ ?this {p} [] }}" for p in shapes.values(targeted, "targetSubjectsOf")]
        for shape in (targeted, *shapes.values(targeted, "property")):
            subject = shapes.describe(targeted)
            if shape != targeted:
                subject = f"in {subject}, {shapes.describe(shape)}"
            for name, argument in shapes.parameters(shape):
                if name == "property" and shapes.path(shape):
                    raise UnsupportedShapeError("sh:property in a property shape")
                if name in _COUNTS | _VALUE_TESTS:
                    pattern = self._violations(targets, shape, name, argument)
                    yield Rule(name, f"{subject} must {self._requirement(name, argument)}", pattern)

    def _violations(self, targets: list[str], shape: Term, name: str, argument: Term) -> str:
        """Return the pattern that finds the targets which violate one constraint of a shape."""
        path, focus = self._shapes.path(shape), " UNION ".join(targets)
        if name == "minCount" or not path:
            if self._shapes.values(shape, "targetSubjectsOf"):  # a subject matches once per triple
                # Not DISTINCT, through which the optimizer pushes the filter to every triple.
                focus = f"{{ SELECT ?this {{ {focus} }} GROUP BY ?this }}"
            return f"{focus} FILTER(!{self._satisfies('?this', path, name, argument)})"
        # Scanning a property is far quicker than looking it up for each focus node. So bad values
        # are found first, and IF makes the optimizer test the class of only their subjects.
        is_focus = " || ".join(f"EXISTS {target}" for target in targets)
        if (name, argument.value) == ("maxCount", "0"):
            passes = "false"
        elif (name, argument.value) == ("maxCount", "1"):
            passes = f"!EXISTS {{ ?this {path} ?other FILTER(!sameTerm(?other, ?value)) }}"
        else:
            passes = self._test("?value", name, argument)
        # Not the path a|b itself: Oxigraph would hold all its pairs, once for each alternative.
        alternatives = self._shapes.alternatives(shape)
        pairs = " UNION ".join(f"{{ ?this {one} ?value }}" for one in alternatives)
        return f"{pairs} FILTER(IF({passes}, false, {is_focus}))"

    def _conforms(self, node: str, shape: Term) -> str:
        """Return an expression that is true if the variable's value conforms to the shape."""
        if shape in self._stack:
            raise UnsupportedShapeError("a shape that refers to itself")
        self._stack.append(shape)
        tests = [
            self._satisfies(node, self._shapes.path(shape), name, argument)
            for name, argument in self._shapes.parameters(shape)
            if name in _COUNTS | _VALUE_TESTS | {"property"}
        ]
        self._stack.pop()
        return f"({' && '.join(tests) or 'true'})"

    def _satisfies(self, node: str, path: str, name: str, argument: Term) -> str:
        """Return an expression that tests a node, or its values on a path, by one constraint."""
        if not path:
            return self._test(node, name, argument)
        if name == "minCount" and argument.value == "1":
            return f"EXISTS {{ {node} {path} [] }}"
        value = next(self._variables)
        return f"(!EXISTS {{ {node} {path} {value} FILTER(!{self._test(value, name, argument)}) }})"

    def _test(self, value: str, name: str, argument: Term) -> str:
        """Return an expression that tests one value. A value that cannot be compared fails."""
        match name:
            case "class":
                classes = self._with_subclasses(argument)
                test = " || ".join(f"EXISTS {{ {value} a {c} }}" for c in classes)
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

    def _requirement(self, name: str, argument: Term) -> str:
        """Describe a constraint in words that follow "must"."""
        match name:
            case "minCount":
                return "be given"
            case "maxCount":
                return "not be given" if argument.value == "0" else "be given only once"
            case "class" | "datatype":
                return f"be of the {name} {describe_term(argument.value)}"
            case "node":
                return f"be {self._shapes.describe(argument)}"
            case "in":
                return f"be one of: {', '.join(m.value for m in self._members(argument))}"
            case _:
                return f"meet sh:{name} {argument.value.removeprefix(SH)}"

    def _members(self, head: Term) -> list[Term]:
        return list(self._shapes.members(head))

    def _with_subclasses(self, parent: Term) -> list[str]:
        """Return a class and its subclasses, as the graph itself states them."""
        below = f"SELECT DISTINCT ?c {{ ?c <{_SUBCLASS}>+ {parent} FILTER isIRI(?c) }}"
        return [str(parent), *(f"<{iri}>" for (iri,) in self._store.select(below))]
