"""The grid, its routes, the times along them and the conflicts with carried-over flights."""
