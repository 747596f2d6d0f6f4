"""Whether flights can land, and at what cost: the pieces that hold M2's `tau`."""
