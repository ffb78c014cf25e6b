"""The tabs and docks: each shows one side of the desk."""
