"""The entrance that needs no framework: ``minimize`` and its workers."""
