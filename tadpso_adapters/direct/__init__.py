"""The entrance that needs no framework: ``minimize``, its workers and the SciPy method."""
