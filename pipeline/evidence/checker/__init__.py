"""The certificate checker. It replays a saved verdict and searches for nothing.

It uses only exact numbers and the JSON document: none of the records, stages or array kernels.
Read it in this order: `function`, `minimal`, `perturbed`, `covered`, `determined`, `certificate`.
"""
