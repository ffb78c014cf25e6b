"""Studies that need only a well."""
