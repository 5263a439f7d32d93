"""The certificate checker. It replays a saved claim and searches for nothing.

It uses only exact numbers and the JSON document: none of the records or stages. Read it in this order:

- `rejection`, `intervals`, `function`: the vocabulary;
- `coding`, `corners`, `minimal`: Δπ at the vertices of the complex, and minimality;
- `perturbed`: not extreme;
- `moves`, `covered`, `rank`, `determined`, `integers`: extreme;
- `certificate`: what each status must prove.

That is the whole of it for most verdicts. The rest serves one purpose each:

- `pairings`, `recurring`: copies that are counted and not listed, for both answers;
- `facets`: facets;
- `triangle`, `packing`: dual-feasible functions, and their uses.

Each rule states its lemma, and each hypothesis is one call of `check`. The rules ask of their numbers only
the arithmetic of an ordered field, `// 1`, `% 1` and a hash. A miss in a set or a cache may repeat
work or reject, but never proves that two numbers differ.
"""
