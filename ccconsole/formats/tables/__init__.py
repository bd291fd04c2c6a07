"""Reference tables: radii, masses and types of objects, and space weather."""
