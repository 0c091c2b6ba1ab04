"""The Mengenbuch, and the signing that all site records share."""
