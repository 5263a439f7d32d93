"""Verdicts as theorems of Coq. `proof(verdict, "coq")` gives one file, which needs only Coq's standard library.

The file holds the statement, then a library, then the verdict's data. The library defines a boolean checker and proves
it sound, so the proof of a verdict is one computation. Nothing in Python has to be trusted: with a wrong certificate
the file does not compile.

`certificate` translates a verdict's evidence into the data of that checker, and `source` writes the file. These are
the files of `library/`, in the order in which they build on each other:

| file | subject |
|---|---|
| `Statement.v` | minimal and extreme functions, and the function of a table: all that a reader must trust |
| `Basics.v`, `Limits.v` | integers as real numbers, periodic functions, and one-sided limits |
| `IntervalLemma.v` | a bounded function that is additive on a polygon is affine on its projections |
| `Perturbations.v` | what a perturbation inherits: additivity in the limit, moves, and continuity |
| `Pieces.v` | from a table of fractions to pieces with integer data |
| `Minimality.v`, `Violations.v` | the tests for "minimal" and for "not minimal" |
| `Midpoints.v` | the test that a function is the mean of two others |
| `Covering.v`, `System.v` | the tests that every perturbation is piecewise linear, and then that it is 0 |
| `Verdicts.v` | the checker, and one theorem for each status |

To work on the library, compile these files in that order, with `coqc -Q . Cgf FILE`.
"""
