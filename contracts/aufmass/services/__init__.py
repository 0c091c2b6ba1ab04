"""The use cases around sheets and Mengenberechnungen."""
