"""Whole runs, on threads or on a cluster, and the files that they write."""
