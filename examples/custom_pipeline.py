"""Two variants of a pipeline: how much of [0, 1] does the interval lemma cover without any move?"""

from pathlib import Path

import pipeline as cgf


def polygons_only(faces):
    """Without the additive edges there are no moves."""
    return faces.filter(lambda face: face.dimension == 2)


def covered_length(covering):
    """It need not hold its input, since a run keeps the result of every step."""
    return sum(b - a for component in covering.components for a, b in component)


with_moves = cgf.standard_pipeline.until("merge_components") | covered_length
without_moves = with_moves.insert_after("classify_additive_faces", polygons_only)

if __name__ == "__main__":
    print(with_moves, without_moves, sep="\n")
    functions = {"gmic": cgf.gmic(), "bhk": cgf.bhk_irrational(), "jumps": cgf.hildebrand_discont_3_slope_1()}
    runs = (cgf.analyze_many(functions, variant.run) for variant in (with_moves, without_moves))
    parts = ["# What the moves add"]
    for name, whole, part in zip(functions, *runs):
        change = cgf.differences(whole, part)
        print(f"\n{name}: {part.result} by faces, {whole.result - part.result} by moves\n{change}")
        parts += [f"## {name}", change]

    out = Path("out")
    out.mkdir(exist_ok=True)
    (out / "without_moves.json").write_text(cgf.to_json(part), encoding="utf-8")
    cgf.report([*parts, f"## Each step for {name}, without moves", part], out / "moves.html")
