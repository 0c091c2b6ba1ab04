"""Running an installation: serving, health, backup."""
