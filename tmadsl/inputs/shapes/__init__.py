"""Outlines from OpenAir, KML and GeoJSON files."""
