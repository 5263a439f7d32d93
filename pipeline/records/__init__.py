"""Immutable records, one module a concept: functions and faces, and what each stage returns."""
