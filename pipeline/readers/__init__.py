"""Reads functions from users' files. From the bottom up:

| module | its job |
|---|---|
| `text` | decodes bytes to numbered lines |
| `raw_function` | turns the numbers of a function into the function |
| `fields` | splits a line into fields, and reads their numbers |
| `lines` | tells rows from titles and comments; defines what a form takes and gives |
| `function_file`, `labelled_lists`, `grid_forms`, `bracketed_lists`, `tables` with `table_rows` | the forms |
| `files` | tries the forms in order; `read_function` and `read_functions` |
"""
