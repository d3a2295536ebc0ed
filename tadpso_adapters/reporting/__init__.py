"""A study's findings for people: as text, in a notebook and as a picture."""
