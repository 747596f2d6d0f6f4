"""Turns a spec into a procedure of named waypoints. `procedure.py` has the steps in their order."""
