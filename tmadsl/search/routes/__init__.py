"""Graphs, bounds and sets of one entry's routes."""
