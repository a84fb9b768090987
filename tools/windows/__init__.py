"""The folder that runs on an offline Windows machine, and its test under Wine."""
