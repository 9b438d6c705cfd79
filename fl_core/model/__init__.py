"""Instances, solutions, steps and results: the data that every other layer shares."""
