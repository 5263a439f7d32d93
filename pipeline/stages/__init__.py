"""The five pure stages, one module each, in this order:

    complex → faces → components → system → verdict

`analysis` chains them. The modules whose names begin with an underscore are their integer kernels.
"""
