"""Counting the copies of intervals under moves, where they are too many to list.

Read it in this order: `atoms`, `folding`, `tally`, `copies`.
"""
