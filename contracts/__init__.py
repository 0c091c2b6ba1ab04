"""What was agreed and what was built."""
