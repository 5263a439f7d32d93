"""Stop after two stages, save the result, look into it later, and go on from there."""

from pathlib import Path

import pipeline as cgf

out = Path("out")
out.mkdir(exist_ok=True)

faces = cgf.pipe(cgf.hildebrand_discont_3_slope_1(), cgf.build_complex, cgf.classify_additive_faces)
(out / "faces.json").write_text(cgf.to_json(faces))

loaded = cgf.from_json((out / "faces.json").read_text())
print(loaded, *loaded.of_dimension(2), sep="\n  ")
cgf.chart(loaded).save(out / "faces.svg")

covering = cgf.merge_components(loaded)
print(covering, *covering.steps, sep="\n  ")

system = cgf.build_symbolic_system(covering)
print(system, *system.expressions(), sep="\n  ")
print(cgf.solve(system))
