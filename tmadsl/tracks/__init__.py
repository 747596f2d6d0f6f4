"""Real airports and recorded tracks: the arrivals in them, a project from those, and a plan beside them."""
