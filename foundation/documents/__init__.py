"""Stored files, sealed PDFs and the jobs that make them."""
