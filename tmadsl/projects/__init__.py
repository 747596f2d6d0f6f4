"""A new project: a spec and a flight list for a real airport, which solve as they are."""
