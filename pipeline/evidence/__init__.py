"""Checking a verdict without trusting the stages, and writing its proof for a person."""
