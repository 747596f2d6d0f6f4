"""Arrival routes and schedules for an airport's terminal airspace."""
