"""The figures of Hong, Köppe and Zhou, Equivariant perturbation V, that the software draws."""

from pathlib import Path

import pipeline as cgf

out = Path("out")
out.mkdir(exist_ok=True)

random, seven, hildebrand = (
    cgf.equiv5_random_discont_1(),
    cgf.example7slopecoarse2(),
    cgf.hildebrand_discont_3_slope_1(),
)
restricted = cgf.restrict_to_finite_group(cgf.gmic()).set(name="gmic, restricted to a finite group")
permuted = cgf.automorphism(restricted, 2).set(name="Its image under an automorphism")
interpolated = cgf.interpolate_to_infinite_group(permuted).set(name="The interpolation of that image")
graph, cones, faces = cgf.plot_with_colored_slopes, cgf.plot_2d_diagram_with_cones, cgf.plot_2d_diagram

figures = {
    "two_functions": graph(cgf.gmic()) | graph(random),
    "a_face": cgf.chart(cgf.Face([[0.2, 0.3], [0.75, 0.85], [1, 1.2]])),
    "vertices_and_cones": cones(cgf.not_minimal_2()) | cones(random),
    "continuous_diagrams": cones(seven) | faces(seven),
    "discontinuous_diagrams": cones(hildebrand) | faces(hildebrand),
    "continuous_covering": cgf.chart(cgf.analyze(cgf.gj_2_slope(3 / 5, 1 / 3)).covering, "steps"),
    "discontinuous_covering": cgf.chart(cgf.analyze(hildebrand).covering, "steps"),
    "perturbation": cgf.chart(cgf.analyze(cgf.drlm_backward_3_slope(f=1 / 12, bkpt=4 / 12))),
    "finite_groups": graph(restricted) & graph(permuted) & graph(interpolated),
}
for name, figure in figures.items():
    figure.save(out / f"{name}.png")
    print(out / f"{name}.png")
