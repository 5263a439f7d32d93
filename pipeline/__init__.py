"""cgf-pipeline."""
