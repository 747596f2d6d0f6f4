"""SVG and PNG figures for print."""
