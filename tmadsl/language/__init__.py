"""Text and tables to IR, diagnostics and formatting."""
