"""Projects on disk, with their stored results."""
