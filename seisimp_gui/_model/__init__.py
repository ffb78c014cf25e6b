"""Plain data: wells, surveys, recipes and results."""
