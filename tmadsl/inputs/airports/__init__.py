"""Real airports and their runways."""
