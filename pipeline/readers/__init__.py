"""Functions from the files that users have."""
