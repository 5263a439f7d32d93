"""Whatever the checker grants is true of a perturbation that we know.

Random steps are offered for functions that are not extreme. They are well formed, often degenerate, and their
results are guessed without regard to any hypothesis. Each that is accepted is compared with the perturbation.
"""

import random
from collections import Counter
from fractions import Fraction as F
from functools import cache
from itertools import pairwise

import pytest

import pipeline as cgf
from pipeline.checker.covering import Move, ProofState
from pipeline.checker.facets import FacetProofState
from pipeline.checker.function import CONES, Function, Interval, read_function
from pipeline.checker.minimality import check_minimal
from pipeline.checker.perturbations import Zigzag, check_zigzag
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.errors import DocumentError
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader
from tests.support import brute_force
from tests.support.specimens import verdict_of

FUNCTIONS = {
    "sevenths": lambda: cgf.piecewise_function_from_breakpoints_and_values(
        ["0", "2/7", "4/7", "6/7", "1"], ["0", "4/5", "1/5", "1", "0"]
    ),
    "dual_feasible": lambda: (cgf.dual_feasible.phi_fs_1(2) + cgf.dual_feasible.phi_bj_1("3/2")) / 2,
    "one_sided": cgf.equiv7_example_1,
    "two_translations": lambda: cgf.bhk_irrational(delta=["1/200", "1/150"]),
    "dense_orbits": lambda: (cgf.bhk_irrational() + cgf.gmic("4/5")) / 2,
}
SUBJECTS = [*FUNCTIONS, "kernel", "uncovered", "two_sided", "discrete_not_extreme", "microperiodic", "no_facet"]


class Subject:
    """A minimal function, its additive faces, and the pieces (a, b, slope) of a perturbation; None if it has none."""

    def __init__(self, name):
        self.state = ProofState
        if name == "no_facet":
            result = cgf.analyze_facet(cgf.hildebrand_discont_3_slope_1())
            verdict, tilde, self.state = result.verdict, result.other - result.function, FacetProofState
        else:
            verdict = cgf.analyze(FUNCTIONS[name]()) if name in FUNCTIONS else verdict_of(name)
            tilde = verdict.perturbation
        if name == "microperiodic":
            cuts = [0, *(x for interval in tilde.support for x in interval), 1]
            self.pieces = [(a, b, None if k % 2 else 0) for k, (a, b) in enumerate(pairwise(cuts))]
        else:
            tilde = tilde.explicit() if isinstance(tilde, cgf.ZigzagPerturbation) else tilde
            tilde = cgf.interpolate_to_infinite_group(tilde) if hasattr(tilde, "points") else tilde.merged()
            self.pieces = [(a, b, slope) for (a, b), slope in zip(pairwise(tilde.breakpoints), tilde.slopes)]
        self.tilde, self.pi = tilde, checker_reader(Node(to_document(verdict.function)))
        self.xs = verdict.complex.piecewise.breakpoints
        self.edges, self.polygons = ([f.intervals for f in verdict.faces if f.dimension == d] for d in (1, 2))
        self.steps = to_document(verdict)["steps"]

    def edge_moves(self):
        return zip(self.edges, map(ProofState(self.pi).edge, self.edges))

    def profile(self, low, high, sign=1):
        """The length and the slope of each piece of the perturbation within an interval."""
        assert 0 <= low < high <= 1
        return [(min(b, high) - max(a, low), slope) for a, b, slope in self.pieces if a < high and low < b][::sign]

    def assert_holds(self, move):
        sign, offset, (a, b) = move
        assert self.profile(a, b, sign) == self.profile(*sorted((sign * a + offset, sign * b + offset))), move

    def assert_affine(self, covered):
        slopes = {}
        for interval, label in covered.meeting((0, 1)):
            profile = self.profile(*interval)
            assert len(profile) == 1 and profile[0][1] is not None, interval
            assert slopes.setdefault(label, profile[0][1]) == profile[0][1], interval


subject_of = cache(Subject)


class Forger:
    """It makes up steps from the faces of a function, and from what the checker has granted so far."""

    def __init__(self, subject, state, rng):
        self.subject, self.state, self.rng = subject, state, rng
        self.numbers, self.derived = {}, []
        self.short = [(move, {"edge": edge}) for edge, move in subject.edge_moves() if is_short(move)]

    def node(self, value):
        return Node(self.spelt(value), numbers=self.numbers)

    def spelt(self, value):
        """As in a document, but each number goes by a made-up name, since spelling and parsing are slow."""
        if isinstance(value, dict):
            return {key: self.spelt(item) for key, item in value.items()}
        if isinstance(value, (list, tuple)):
            return list(map(self.spelt, value))
        if not isinstance(value, str):
            self.numbers[f"#{len(self.numbers)}"] = value + F(0)
            return f"#{len(self.numbers) - 1}"
        return value

    def near(self, interval, *others):
        """The interval, a part of it, or one between two of the points at hand."""
        (a, b), rng = interval, self.rng
        if rng.random() < 0.6:
            return a, b
        points = [a + (b - a) * k / 4 for k in range(5)] + [x for other in others for x in other]
        return tuple(sorted(rng.sample(points + [rng.choice(self.subject.xs)] * (rng.random() < 0.3), 2)))

    def face(self, true_ones, dimension):
        """An additive face, or a part of one, or any face near one; and its projections."""
        rng = self.rng
        face = list(rng.choice(true_ones or self.subject.edges))
        k = rng.randrange(3)
        if rng.random() < 0.25:
            i, whole = rng.randrange(len(self.subject.xs) - 1), face[k][0] // 1
            face[k] = tuple(whole + self.subject.xs[i + step * (face[k][0] < face[k][1])] for step in (0, 1))
        face[k] = self.near(face[k]) if dimension == 2 else face[k]
        (a, b), (c, d), (e, f) = face
        ranges = (max(a, e - d), min(b, f - c)), (max(c, e - b), min(d, f - a)), (max(e, a + c), min(f, b + d))
        return face, [(low % 1, high - low // 1) for low, high in ranges]

    def move(self):
        if self.derived and self.rng.random() < 0.5:
            sign, offset, domain, edge = *self.rng.choice(self.derived), {}
        else:
            face, (x, y, z) = self.face(self.subject.edges, 1)
            domain, edge = (x if x[0] < x[1] else y), {"edge": face}
            sign, offset = (1, z[0] - domain[0]) if z[0] < z[1] else (-1, x[0] + y[1])
        return self.perhaps_inverted(sign, offset, self.near(domain)), edge

    def perhaps_inverted(self, sign, offset, domain):
        is_inverted = self.rng.random() < 0.5
        return (sign, -sign * offset, image(sign, offset, domain)) if is_inverted else (sign, offset, domain)

    def source(self, *hints):
        known = [i for i in self.state.covered.intervals if any(i[0] <= b and a <= i[1] for a, b in hints)]
        a, b = self.rng.choice(known + list(hints))
        return self.near(self.rng.choice([(a, b), (max(a, hints[0][0]), min(b, hints[0][1]))]), *hints)

    def step(self):
        rng = self.rng
        kind = rng.choice(["face", "cell", "move", "period", "dense", "compose", "compose", "join", "gcd"])
        if kind == "face":
            face, ranges = self.face(self.subject.polygons, 2)
            return {"kind": kind, "face": face, "intervals": ranges}
        if kind == "cell":
            width = F(1, self.subject.pi.order or 2)
            start = width * rng.randrange(2 * width.denominator - 1) / 2
            return {"kind": kind, "intervals": [(start, start + width)]}
        cited = [self.move() for _ in range(1 if kind in ("move", "period") else 2)]
        if kind in ("period", "dense", "gcd"):
            cited = self.translations(len(cited)) or cited
        (sign, offset, (a, b)), edge = cited[0]
        if kind == "compose" and rng.random() < 0.6:  # a second move that goes on from the first
            low, high = image(sign, offset, (a, b))
            onward = (move for move in (self.move() for _ in range(6)) if move[0][2][0] < high and low < move[0][2][1])
            cited[1] = next(onward, cited[1])
        if kind == "join" and rng.random() < 0.9:
            twins = [(move, {}) for move in self.derived if move[:2] == (sign, offset)]
            cited[1] = rng.choice([*twins, ((sign, offset, self.near((a, b))), edge)])
        sign2, offset2, (c, d) = cited[-1][0]
        step = {"kind": kind, "moves": [written(move) | edge for move, edge in cited]}
        reach = max(a + min(offset, 0), c + min(offset2, 0)), min(b + max(offset, 0), d + max(offset2, 0))
        if kind == "move":
            source = self.source((a, b))
            return step | {"source": source, "intervals": [image(sign, offset, source)]}
        if kind in ("period", "dense"):
            return step | {"intervals": [reach]} | ({"source": self.source(reach)} if rng.random() < 0.7 else {})
        if kind == "compose":
            c, d = image(sign, -sign * offset, (c, d))
            result = sign * sign2, sign2 * offset + offset2, self.near(sorted((max(a, c), min(b, d))), (a, b))
        elif kind == "join":
            result = sign, offset, (min(a, c), max(b, d))
        else:
            divisor = abs(offset2) / getattr(offset / (offset2 or 1), "denominator", 2)
            result = 1, divisor, self.near((reach[0], reach[1] - divisor))
        return step | {"result": written(self.perhaps_inverted(*result))}

    def translations(self, count):
        """Short ones near each other, which chance alone would seldom bring together."""
        if not self.short or self.rng.random() < 0.1:
            return []
        first = self.rng.choice(self.short)
        beside = [
            (move, edge) for move, edge in self.short if move[2][0] <= first[0][2][1] and first[0][2][0] <= move[2][1]
        ]
        return [((*move[:2], self.near(move[2])), edge) for move, edge in [first, self.rng.choice(beside)][:count]]


def is_short(move):
    return move.sign == 1 and 0 < abs(move.offset) <= 2 * move.domain.length


def image(sign, offset, interval):
    return tuple(sorted(sign * x + offset for x in interval))


def written(move):
    return {"kind": "translation" if move[0] > 0 else "reflection", "offset": move[1], "domain": move[2]}


def offer_steps(name, count):
    """The kinds of the random steps that were accepted, all of them true."""
    subject, rng = subject_of(name), random.Random(name)
    state, accepted = subject.state(subject.pi), Counter()
    forger = Forger(subject, state, rng)
    for number in range(count):
        # Halfway, the steps of the analysis are offered too, for later ones to build on.
        steps = list(Node(subject.steps)) if number == count // 2 else [forger.node(forger.step())]
        for step in steps:
            try:
                for move in step.each("moves", state.cited):
                    subject.assert_holds(move)
                state.replay(step)
            except Rejected, DocumentError:
                continue
            accepted[step["kind"].value] += number != count // 2
            if "result" in step:
                subject.assert_holds(move := state.cited(step["result"]))
                forger.derived.append(move)
                forger.short += [(move, {})] * is_short(move)
            else:
                subject.assert_affine(state.covered)
    return accepted


@pytest.mark.parametrize("name", SUBJECTS)
def test_each_step_that_is_accepted_is_true(name):
    rare = {"dense_orbits": ["dense", "period", "gcd"], "microperiodic": ["period"], "discrete_not_extreme": ["cell"]}
    accepted = offer_steps(name, 250 if name == "microperiodic" else 600)
    assert all(accepted[kind] for kind in ["face", "move", "compose", "join", *rare.get(name, [])]), accepted


def test_this_finds_the_hole_that_an_empty_interval_opens(monkeypatch):
    """If an interval may be reversed, and its image is sorted, the gap between two domains becomes a move."""

    def unchecked(first, second):
        return tuple.__new__(Interval, (max(first[0], second[0]), min(first[1], second[1])))

    monkeypatch.setattr(Interval, "intersection", unchecked)
    monkeypatch.setattr(Move, "image", lambda move, interval: Interval(*image(*move[:2], interval)))
    with pytest.raises(AssertionError, match=r"Move\(sign"):
        offer_steps("sevenths", 600)


@pytest.mark.parametrize("name", [name for name in SUBJECTS if name != "microperiodic"])
def test_each_continuity_and_equation_that_is_granted_is_true(name):
    subject, rng = subject_of(name), random.Random(name)
    state, limits = subject.state(subject.pi), subject.tilde.limits
    points = sorted({*subject.xs, *subject.tilde.breakpoints[:40]})
    for x in points:
        assert all(state.may_jump(x, side) or limits(x)[side] == limits(x)[0] for side in (1, -1))
    granted = 0
    for _ in range(40):
        x, z = rng.choices(points, k=2)
        y = rng.choice([z, z - x])
        for i, j, k in filter(lambda cone: state.is_additive_at(x, y, cone), CONES):
            assert limits(x)[i] + limits(y)[j] == limits(x + y)[k]
            granted += 1
    assert granted


@pytest.mark.parametrize("name", ["sevenths", "one_sided"])
def test_each_zigzag_that_is_accepted_is_effective(name):
    h = FUNCTIONS[name]() if name in FUNCTIONS else verdict_of(name).function
    pi, f, rng = read_function(Node(to_document(h))), cgf.find_f(h), random.Random(name)
    uncovered = [x for interval in cgf.analyze(h).covering.uncovered for x in interval]
    width, accepted = F(1, brute_force.order(h, f)), set()
    for _ in range(60):
        starts = {rng.choice([*uncovered, *h.breakpoints]) - width * rng.randrange(2) for _ in range(rng.randint(1, 2))}
        runs = tuple((x, 1) for x in sorted(starts | {(f - x - width) % 1 for x in starts if rng.random() < 0.8}))
        epsilon = width / rng.choice([1, 10, 100, 1000])
        try:
            check_zigzag(pi, Zigzag(width, width, runs), epsilon)
        except Rejected:
            continue
        accepted.add((epsilon, runs))
    assert accepted
    for epsilon, runs in sorted(accepted)[-2:]:
        tilde = epsilon * cgf.ZigzagPerturbation(width=width, period=width, runs=runs).explicit()
        assert brute_force.is_minimal(h + tilde, f) and brute_force.is_minimal(h - tilde, f)


class Plain(F):
    """A number that the checker does not know how to code."""


@pytest.mark.parametrize("seed", range(40))
def test_minimality_is_that_of_brute_force_however_the_numbers_are_held(seed):
    rng = random.Random(seed)
    h = cgf.random_piecewise_function(
        rng.randint(2, 7), rng.randint(2, 4), rng.choice([1, "2/3"]), seed % 8 > 0, seed=seed
    )
    f, flat = cgf.find_f(h), cgf.minimal_no_covered_interval()
    if f == F(1, 2) and seed % 2:
        h = (h + 3 * flat) / 4
    for number in (F, Plain):
        pi = Function(list(map(number, h.breakpoints)), [list(map(number, row)) for row in h.triples])
        try:
            check_minimal(pi, number(f))
        except Rejected:
            assert not brute_force.is_minimal(h, f)
        else:
            assert brute_force.is_minimal(h, f)
