"""The five stages, each a pure function in its own folder. They run in this order:

    complex → faces → components → system → verdict

In each folder, `stage` holds the stage, `record` its result, `document` the saved form, `table` the tables and `chart`
the charts. The other modules hold its algorithms, and `__init__` gives an overview and declares the kinds of record.

`analysis` runs all five stages, and `order` checks that each is given the right record.
"""
