"""Recorded positions, and the arrivals in them."""
