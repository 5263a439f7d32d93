"""What all charts, proofs and reports share. Nothing here imports a record of a function or of a stage.

| module | subject |
|---|---|
| `chart` | `chart` and `gallery`, which find and call the drawing of a record |
| `frame` | `Frame`, which layers Altair charts on axes that zoom; read this first to write a chart |
| `layout` | data, titles, colour keys and panels, as Altair objects |
| `style`, `ticks`, `window` | colours and exact labels; exact ticks; clipping to a window |
| `table_chart`, `run_chart` | the drawings of a `Table` and of a `Run` |
| `output` | charts as files and on the screen |
| `document` | the blocks of a proof or a report |
| `typesetter`, `as_markdown`, `as_html`, `as_latex`, `as_pdf` | their typesetters: the base, and one for each format |
| `tex` | text and formulas in TeX's notation |
"""
