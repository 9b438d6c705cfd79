"""From what a reader found to an instance: positions, roads, distances and the problem."""
