"""From the bytes of a file to validated data, and from tables back to files."""
