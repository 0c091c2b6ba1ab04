"""The one upload flow: find the format, preview, confirm, save all or nothing, keep the original."""
