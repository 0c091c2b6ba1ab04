"""What knows no contract: people, journal, documents, files, money and time."""
