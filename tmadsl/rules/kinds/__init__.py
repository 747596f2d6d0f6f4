"""One file a rule, named after it: its `FORM`, its `MEANING`, and how to `lower` it."""
