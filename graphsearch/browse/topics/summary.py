"""The topic pie of a search."""

from graphsearch.browse.topics.pie import Pie
from graphsearch.errors import RequestError
from graphsearch.facets.matches import Matches
from graphsearch.model import Topic, TopicPie
from graphsearch.model.browsing import WEIGHTINGS
from graphsearch.ontology.facets import TOPIC
from graphsearch.storage.snapshot import Index


def pie(index: Index, matches: Matches, weighting: str = "count") -> TopicPie:
    if weighting not in WEIGHTINGS:
        raise RequestError(f"weighting must be one of: {', '.join(WEIGHTINGS)}")
    columns, selection = index.columns, matches.selection
    taxonomy, first = columns.taxonomy, columns.of_facet(TOPIC).start
    counts, total = taxonomy.count(
        matches.units, matches.branches, matches.passing, index.branches.works
    )

    def describe(topic: int, narrower: list[int]) -> Topic:
        return Topic(
            value=columns.values[first + topic],
            label=columns.labels[first + topic],
            count=int(counts[topic]),
            children=[describe(other, []) for other in narrower],
        )

    selected = [n - first for f in selection.filters if f.facet == TOPIC for n in f.numbers]
    # Where one more topic would widen the search, only those within the selected ones narrow it.
    group = selection.groups.get(selection.widened_by(TOPIC) or "", [])
    within = [n - first for f in group if f.facet == TOPIC for n in f.numbers]
    sectors = Pie(taxonomy, counts, total, selected, weighting).sectors(within)
    return TopicPie(total=total, topics=[describe(*sector) for sector in sectors])
