"""The best assignment for a given open set, and the price of changing that set."""
