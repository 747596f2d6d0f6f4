"""Measures the figures of docs/benchmarks.md. Run `python -m benchmarks --help` in the checkout."""
