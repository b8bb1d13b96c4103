"""Building the report: processes, folders and the renderers."""
