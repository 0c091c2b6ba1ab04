"""A whole installation as one zip file.

`manifest.json` names the format, the migrations, each table's columns and the SHA-256 of every other
member. `tables/` holds one JSON array a row; `files/` mirrors the data folder.
"""
