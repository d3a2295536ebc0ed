"""The saved swarm, and the reader of format 1."""
