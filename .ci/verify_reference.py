"""Every verdict over a folder of reference data must verify, and each data file must give its expected statuses."""

import sys
from pathlib import Path

import pipeline as cgf

folder = Path(sys.argv[1])
failures = []
for name in ("named", "random", "hard", "large"):
    results = [cgf.verify(cgf.analyze(h)) for h in cgf.read_functions(folder / "reference" / f"{name}.jsonl")]
    failures += [f"{name}.jsonl, function {k}: {result}" for k, result in enumerate(results, 1) if not result]
    print(f"{name}.jsonl: {sum(map(bool, results))} of {len(results)} certificates accepted")
for path in sorted((folder / "files").glob("*.csv")):
    are_facets = path.name.endswith("_faces.csv")  # of a finite group, so they are its extreme functions
    statuses = [verdict.status for verdict in cgf.analyze_many(path, jobs=1, finite=are_facets)]
    if are_facets:
        agrees = set(statuses) == {"extreme"}
    else:
        agrees = statuses == path.with_suffix(".expected").read_text().split()
    failures += [] if agrees else [f"{path.name}: the statuses are not the expected ones"]
    print(f"{path.name}: {len(statuses)} rows")
forged = folder / "files" / "false_certificate.json"
if forged.exists() and cgf.verify(forged):
    failures.append(f"{forged.name} was accepted")
sys.exit("\n".join(failures) or 0)
