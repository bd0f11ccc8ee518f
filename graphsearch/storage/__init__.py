"""A catalogue on disk: a folder of immutable generations, their snapshots, and their upkeep."""
