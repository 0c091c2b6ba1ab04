"""What the benchmarks run inside a scratch installation, with Django set up."""
