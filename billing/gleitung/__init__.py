"""The Stoffpreisgleitklausel: Verzeichnis, Monatsmeldungen and calculation."""
