"""A pipeline with a stage of your own: how much of [0, 1] does the interval lemma cover without any move?"""

from fractions import Fraction
from itertools import pairwise

from pyrsistent import PClass, field
from toolz import compose_left

import pipeline as cgf


class Coverage(PClass):
    """Like the built-in records, it holds its input, so that the pipe can go on."""

    covering = field(type=cgf.Covering)
    direct = field()
    indirect = field()


def measure_coverage(covering):
    direct = [interval for step in covering.steps if step.kind == "face" for interval in step.intervals]
    cuts = sorted({x for interval in direct for x in interval})
    length = sum((b - a for a, b in pairwise(cuts) if any(c <= a and b <= d for c, d in direct)), Fraction(0))
    covered = sum(b - a for component in covering.components for a, b in component)
    return Coverage(covering=covering, direct=length, indirect=covered - length)


coverage_of = compose_left(cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, measure_coverage)

if __name__ == "__main__":
    functions = [cgf.gmic(), cgf.hildebrand_discont_3_slope_1(), cgf.bhk_irrational(), cgf.not_extreme_1()]
    for coverage in cgf.analyze_many(functions, coverage_of):
        verdict = cgf.pipe(coverage.covering, cgf.build_symbolic_system, cgf.solve)
        print(f"{verdict.function.name}: {coverage.direct} by faces, {coverage.indirect} by moves; {verdict.status}")
