"""Runs a spec for every combination of some options' values."""
