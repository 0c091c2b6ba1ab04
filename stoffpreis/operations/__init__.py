"""Running an installation: its processes, health, logs and backups."""
