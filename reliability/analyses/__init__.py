"""From a dataset and settings to results, sentences and tables.

The pages, the command line and the report all show what these modules return, so they agree.
"""
