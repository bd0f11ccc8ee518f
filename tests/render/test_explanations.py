from itertools import pairwise

from graphsearch.render.explanations import Explanation


def test_an_answer_of_any_shape_and_vocabulary_is_drawn_whole():
    nodes = [{"id": name, "type": "entity", "label": name} for name in "abcd"]
    link = "http://example.org/hasTopConcept"
    edges = [("a", link, "b"), ("c", link, "b"), ("a", link, "c")]
    explained = Explanation({"entities": nodes, "edges": edges, "matches": {}}, "a")
    assert [row.label for row in explained.rows] == list("abcd")
    assert all(lower.y - upper.y >= 36 for upper, lower in pairwise(explained.rows))
    assert [phrase.text for clause in explained.clauses for phrase in clause] == [
        "has top concept",
        "reached by “has top concept” from",
        "through the entity",
    ]
