"""Before the award: may a clause be agreed, and how bids score."""
