"""From text to parsed declarations, and back to tidy text. Nothing here reads another file."""
