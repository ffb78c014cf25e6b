"""Plots that draw what they are given."""
