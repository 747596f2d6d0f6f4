"""Other people's files as records."""
