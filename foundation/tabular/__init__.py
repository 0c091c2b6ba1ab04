"""The one spreadsheet reader (`sheets` for raw cells, `table` for named columns) and list exports."""
