"""The graph expansion and the compiled kernels that the graph rankers share."""
