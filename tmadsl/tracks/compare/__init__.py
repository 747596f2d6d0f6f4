"""A plan beside what its flights really flew."""
