"""What all charts, proofs and reports share. Nothing here imports a record of a function or of a stage.

| module | subject |
|---|---|
| `chart` | `chart` and `gallery`, which find and call the drawing of a record |
| `frame` | `Frame`, which layers Altair charts on axes that zoom; read this first to write a chart |
| `layout` | data, titles, colour keys and panels, as Altair objects |
| `style`, `ticks`, `window` | colours and exact labels; exact ticks; clipping to a window |
| `table_chart` | the drawing of a `Table` |
| `output` | charts as files and on the screen |
| `document` | the blocks of a proof or a report |
| `as_markdown`, `as_html`, `as_latex` | a typesetter of those blocks for each format |
"""
