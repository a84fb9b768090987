"""What leaves the dashboard: the report, the workbook and the workspace file."""
