"""The inventory of buildings, and the surveys of their risers."""
