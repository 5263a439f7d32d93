"""Many functions at once: collections, resumable runs, and maps of a family's parameters."""
