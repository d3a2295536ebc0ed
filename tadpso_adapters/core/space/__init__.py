"""Where a search happens: coordinates, positions, conditions and tried points."""
