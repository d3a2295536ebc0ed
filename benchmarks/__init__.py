"""The arena: ``python -m benchmarks --help``."""
