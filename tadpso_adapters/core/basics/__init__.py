"""What every part uses: array types, checks of arguments, and state as plain data."""
