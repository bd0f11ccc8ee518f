"""How a long job tells of its progress."""


class Progress:
    """Ignores what it is told. The command line draws a bar instead."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage begins, which ends the one before. ``total`` is in the stage's own units."""

    def advance(self, amount: int) -> None:
        """So many more units of the stage are done."""
