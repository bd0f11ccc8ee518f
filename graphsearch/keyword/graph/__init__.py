"""What the graph rankers share: the keyword graph, expansion, top-k search and answer trees."""
