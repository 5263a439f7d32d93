"""Random interval pairings (low, high, sign, offset), and their orbits by union-find."""


def random_pairings(rng, size, count):
    pairings = []
    for _ in range(count):
        width = rng.randint(1, size - 1)
        low = rng.randint(0, size - width)
        near = min(max(low + rng.randint(-7, 7), 0), size - width)
        target = rng.choice([near, rng.randint(0, size - width)])
        is_reflection = rng.random() < 0.35
        pairings.append((low, low + width, *((-1, target + low + width) if is_reflection else (1, target - low))))
    return pairings


def listed_roots(pairings, size):
    """The least atom in the orbit of each atom."""
    parents = list(range(size))

    def root(x):
        while parents[x] != x:
            parents[x] = x = parents[parents[x]]
        return x

    for low, high, sign, offset in pairings:
        for x in range(low, high):
            a, b = sorted((root(x), root(x + offset if sign > 0 else offset - 1 - x)))
            parents[b] = a
    return list(map(root, range(size)))
