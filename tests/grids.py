def grid_data(rows, initial=0, prefix="rows"):
    """A grid as the browser posts it. Each row maps its fields to what was typed."""
    cells = {
        f"{prefix}-{index}-{name}": value for index, row in enumerate(rows) for name, value in row.items()
    }
    return cells | {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": initial}
