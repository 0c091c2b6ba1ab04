"""Who did what and when: one append-only hash chain for each Akte."""
