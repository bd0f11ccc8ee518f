"""The callback through which a long job reports its progress."""


class Progress:
    """Receives progress reports, and ignores them. The command line's subclass draws a bar."""

    def stage(self, name: str, total: int | None = None) -> None:
        """Begin a stage, and end the one before. ``total`` is in the stage's own units."""

    def advance(self, amount: int) -> None:
        """Report that ``amount`` more units of the stage are done."""
