"""The ask/tell engine and the seven algorithms. Imports only NumPy and ``threadpoolctl``."""
