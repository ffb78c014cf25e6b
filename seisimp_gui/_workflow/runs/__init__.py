"""Whole runs, on this machine or on a cluster, and the files that they write."""
