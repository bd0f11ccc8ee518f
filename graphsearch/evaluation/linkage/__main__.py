"""The command that fits the linkage models, and prints their figures."""

import gc
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Protocol

import click

from graphsearch.evaluation.linkage import agents, manifestations, regression, works
from graphsearch.grouping.linkage.model import Model, load_model


class LabelledSet(Protocol):
    """Records with labels, in a half to fit on and a half that is held out."""

    def examples(self) -> regression.Examples:
        """Return the labelled pairs of the half to fit on."""

    def measure(self, model: Model) -> dict[bool | None, str]:
        """Group all the records. Return figures by whether they are held out; None is for all."""


QUESTIONS: dict[str, Callable[[Path], Mapping[str, LabelledSet]]] = {
    "work": works.read_sets,
    "manifestation": manifestations.read_sets,
    "agent": agents.read_sets,
}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("questions", nargs=-1, type=click.Choice(list(QUESTIONS)))
@click.option("--write", is_flag=True, help="Save the weights in ontology/linkage/.")
def main(data: Path, questions: tuple[str, ...], write: bool) -> None:
    """Fit the weights on one half of each labelled set in DATA, and measure them on the other.

    Where there are several sets, each is also measured with weights fitted on the others alone.
    """
    gc.disable()  # millions of objects are made that all stay alive
    for question in questions or QUESTIONS:
        sets, model = QUESTIONS[question](data), load_model(question)
        examples = {name: labelled.examples() for name, labelled in sets.items()}
        fitted = regression.fit(model, examples.values())
        click.echo(f"\n| same {question} | fitted half | held-out half | all | fitted without it |")
        click.echo("|---" * 5 + "|")
        for name, labelled in sets.items():
            others = [examples[other] for other in sets if other != name]
            crossed = labelled.measure(regression.fit(model, others))[None] if others else ""
            click.echo(f"| {' | '.join([name, *labelled.measure(fitted).values(), crossed])} |")
        if write:
            regression.save(question, fitted, examples)


if __name__ == "__main__":
    main()
