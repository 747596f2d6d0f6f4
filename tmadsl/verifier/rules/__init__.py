"""A check for each rule as written, under the rule's own name. A new one is one function in one file."""
