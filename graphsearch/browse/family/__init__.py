"""A work's family: its versions, its related works, and what is by and about its author."""
