"""Saved documents, and the files in which users keep their functions."""
