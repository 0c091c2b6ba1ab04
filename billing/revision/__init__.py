"""What an audit office needs: search, notes, Prüfakte and verification."""
