"""From the bytes of a file to validated data, in stages: open, reshape, name the columns, validate.

Each stage writes what it did into an `Account`, and asks there where a file is unclear.
"""
