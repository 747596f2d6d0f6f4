"""Two plans for the same flights, side by side: what one saves against the other."""
