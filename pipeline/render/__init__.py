"""What all charts, proofs and reports share. Nothing here imports a record of a function or of a stage.

| module | subject |
|---|---|
| `chart` | `chart` and `gallery`, which find and call the drawing of a record |
| `style`, `axes`, `window`, `canvas` | the parts from which the drawings build Vega-Lite specifications |
| `wrapping` | from a specification to an Altair chart |
| `table_chart` | the drawing of a `Table` |
| `output` | charts as files and on the screen |
| `document` | the blocks of a proof or a report |
| `as_markdown`, `as_html`, `as_latex` | a typesetter of those blocks for each format |
"""
