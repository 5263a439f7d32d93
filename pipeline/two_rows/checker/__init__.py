"""The checker of verdicts for two rows. It reads their documents.

With the stages it shares only numbers and the sparse elimination of `exact/linear.py`, which it runs modulo a prime.

| module | checks |
|---|---|
| `certificate` | that the evidence is the right one for the claim |
| `triangulation` | minimality on a grid, perturbations, and the rank of the system on the grid 3q |
| `polygons` | that cells make a continuous function, its minimality, and its reductions |
| `lifting` | that the cells are the trivial lifting of the polygon, if the document names one |

It uses no face, move, support or edge system. It takes two theorems on trust: that the rank on the grid 3q decides
extremality on the triangulation, and the three-slope theorem. docs/two_rows.md states both.
"""
