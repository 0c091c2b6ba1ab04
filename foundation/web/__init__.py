"""What all screens share: form pages, entry grids, lists and template tags."""
