"""Price series and their versioned values."""
