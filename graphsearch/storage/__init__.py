"""A catalogue on disk: a folder of generations (immutable versions), and how they are kept."""
