class InputError(ValueError):
    """A file or a setting cannot be used. The message gives the cause and the remedy."""

    __module__ = "seisimp_gui"
