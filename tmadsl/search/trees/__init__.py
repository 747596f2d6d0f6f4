"""Growing a tree, and what failed trees teach."""
