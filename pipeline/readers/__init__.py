"""Reads functions from users' files, which `core.text` decodes to numbered lines. From the bottom up:

| module | its job |
|---|---|
| `raw_function` | turns the numbers of a function into the function |
| `fields` | splits a line into fields, and reads their numbers |
| `lines` | tells rows from titles and comments; defines what a form takes and gives |
| `literals` | takes a language's decoration off lists, assignments and transcripts |
| `printed` | rewrites printed matrices, data frames and LaTeX as plain rows |
| `function_file`, `labelled_lists`, `grid_forms`, `bracketed_lists`, `tables` with `table_rows` | the forms |
| `files` | tries the forms in order; `read_function` and `read_functions` |
"""
