"""What the viewers show, worked out away from the window: plain data from recipes and results."""
