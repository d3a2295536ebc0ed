"""What earlier trainings of tree models say about a space, known only by its names and ranges."""
