"""Well logs, from LAS or tables, and to LAS."""
