"""What the reader and the writer must agree on."""

FORMAT = 1
FIGURES = ("objective", "bound", "tree_length", "flown_distance", "deviation_cost")
