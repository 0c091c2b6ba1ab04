"""The commands that need neither Django nor a database."""
