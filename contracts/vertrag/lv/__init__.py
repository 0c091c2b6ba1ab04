"""The LV as plain data: readers and sums, without Django."""
