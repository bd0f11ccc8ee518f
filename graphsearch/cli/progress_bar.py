"""A load's progress, drawn on standard error."""

from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console

from graphsearch.model.progress import Progress


class _Bars(Progress):
    def __init__(self, bars: rich.progress.Progress) -> None:
        self._bars = bars

    def stage(self, name: str, total: int | None = None) -> None:
        for task in self._bars.task_ids:
            self._bars.update(task, total=1, completed=1)
        self._task = self._bars.add_task(name, total=total)

    def advance(self, amount: int) -> None:
        self._bars.advance(self._task, amount)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Draws nothing unless standard error is a terminal."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield Progress()
        return
    columns = (*rich.progress.Progress.get_default_columns()[:3], rich.progress.TimeElapsedColumn())
    with rich.progress.Progress(*columns, console=console, transient=True) as bars:
        yield _Bars(bars)
