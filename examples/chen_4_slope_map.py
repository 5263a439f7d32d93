"""Where is chen_4_slope extreme? Its published condition is neither sufficient nor necessary."""

from collections import Counter
from pathlib import Path

import pipeline as cgf

if __name__ == "__main__":  # worker processes may import this file
    out = Path("out")
    out.mkdir(exist_ok=True)

    values = cgf.grid("1/100", "49/100", "1/50")
    result = cgf.sweep(cgf.chen_4_slope, {"lam1": values, "lam2": values}, {"condition_according_to_literature": True})
    (out / "chen_4_slope.json").write_text(cgf.to_json(result))
    cgf.chart(result).save(out / "chen_4_slope.png")

    print(result)
    for (holds, status), count in sorted(Counter((p.condition, p.status) for p in result.disagreements).items()):
        print(f"The condition {'holds' if holds else 'fails'} at {count} points that are {status}.")
