"""What the panels share, and the jobs that keep it up to date. Nothing here is a widget."""
