"""From parsed declarations to the IR.

A part that cannot be resolved logs why and gives None, and whatever depends on it stays silent.
"""
