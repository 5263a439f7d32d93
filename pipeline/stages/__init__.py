"""The five pure stages, a folder each, in this order:

    complex → faces → components → system → verdict

A folder's `__init__` holds the stage, and the modules beside it are its kernels. `analysis` chains the stages.
"""
