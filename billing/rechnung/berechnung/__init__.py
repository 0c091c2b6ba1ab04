"""An invoice's arithmetic, and the data that a statement embeds, without Django."""
