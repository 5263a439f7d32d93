"""One offline page on several functions, and a checked certificate for each. Every run gives the same bytes."""

from pathlib import Path

import pipeline as cgf

out = Path("out")
out.mkdir(exist_ok=True)

verdicts = [cgf.analyze(cgf.drlm_backward_3_slope("1/12", bkpt)) for bkpt in ("1/6", "1/3", "1/2")]
cgf.report(verdicts, out / "report.html")
for number, verdict in enumerate(verdicts, 1):
    path = out / f"certificate_{number}.json"
    path.write_text(cgf.to_json(verdict))
    print(f"{verdict.function.name}: {verdict.status}; {path} is {cgf.verify(path).outcome}")
