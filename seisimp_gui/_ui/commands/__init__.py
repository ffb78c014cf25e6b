"""The menus and the toolbar, and what their entries do."""
