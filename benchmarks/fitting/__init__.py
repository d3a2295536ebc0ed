"""Fits the priors of the models to the development tasks, and checks them on the others."""
