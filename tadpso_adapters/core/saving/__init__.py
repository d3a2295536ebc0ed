"""The saved swarm, and the upgrades from the formats of earlier releases."""
