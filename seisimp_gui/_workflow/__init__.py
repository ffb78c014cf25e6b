"""From a recipe, through calibration at the wells, to blocks of traces and stored results."""
