"""One file for each command. It parses, calls a lower layer, and prints."""
