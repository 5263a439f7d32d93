"""The certificate checker, which replays the proof in a saved verdict and searches for nothing.

It reads the JSON document itself, and shares only `pipeline.exact` with the code that found the proof. So a referee who
trusts this package and exact arithmetic need not trust the stages. docs/certificates.md describes the format.

Notation. π is a piecewise linear function of period 1, and f is the right-hand side. The *slack* is Δπ(x,
y) = π(x) + π(y) − π(x + y), and π is *additive* where that is 0. A perturbation π̃ is *effective* if π + π̃ and π − π̃
are both minimal. A minimal π is *extreme* if its only effective perturbation is 0.

Read the modules in this order.

1. `rejection` defines `check`, by which every hypothesis is tested.
2. `function` defines intervals, faces and piecewise linear functions.
3. `minimality` proves that π is minimal, or that it is not.
4. `perturbations` proves that π is not extreme, from an effective perturbation.
5. `covering` is the first half of a proof that π is extreme: each effective perturbation is piecewise linear.
6. `system` is the second half: a linear system of full rank forces its slopes and jumps to be 0.
7. `certificate` puts these together, and says what each status must prove.

Most verdicts need no more mathematics than that. Three modules are appendices.

- `orbits` proves either answer when the orbits of intervals are too long to list.
- `facets` proves that π is a facet, or that it is not.
- `coding` replaces numbers by integers that add and compare in the same way, and recognizes repeated work. This
  only saves time.

Each rule stands beside its lemma, and each hypothesis of the lemma is one call of `check`. The rules are stated for the
group problem. Another model supplies a subclass of `function.Function`, and overrides the hooks listed there.

The rules ask of their numbers only the arithmetic of an ordered field, `// 1`, `% 1` and a hash. A failed look-up in a
set or a cache may repeat work or cause a rejection, but is never taken as proof that two numbers differ.
"""
