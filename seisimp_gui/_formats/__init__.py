"""Files in and out. Readers return data with notices, or raise InputError."""
