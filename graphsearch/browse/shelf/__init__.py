"""The virtual shelf: works in the order of their Dewey or Library of Congress class numbers."""
