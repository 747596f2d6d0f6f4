"""Today's published arrivals as a network, with the vectors and shortcuts that controllers add."""
