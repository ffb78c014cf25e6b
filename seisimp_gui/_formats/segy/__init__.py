"""SEG-Y, in and out."""
