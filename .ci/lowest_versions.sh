#!/usr/bin/env bash
# Runs the main commands with the lowest version that pyproject.toml allows of each dependency. Give an empty folder.
set -euo pipefail
tree=$(cd "$(dirname "$0")/.." && pwd)
cd "$1"
python3 - "$tree/pyproject.toml" >lowest.txt <<'PYTHON'
import re, sys, tomllib
with open(sys.argv[1], "rb") as file:
    for requirement in tomllib.load(file)["project"]["dependencies"]:
        print("{}=={}".format(*re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
PYTHON
python3 -m venv lowest
lowest/bin/pip install -q -r lowest.txt "$tree"
PATH=$PWD/lowest/bin:$PATH
cgf check bhk_irrational --proof --save verdict.json >/dev/null
cgf verify verdict.json
cgf table gmic -o function.csv
cgf check function.csv
cgf plot bhk_irrational --stage components -o chart.png
cgf report not_extreme_1 -o report.html
cgf enumerate 9 8/9 -o functions.jsonl
cgf batch functions.jsonl -o results.jsonl --jobs 2
cgf sweep gj_2_slope lambda_1=1/10:2:1/10 -o sweep.svg
cgf regions gj_2_slope f=0:1 lambda_1=0:2 -o regions.svg
printf 'Maximize\n obj: 5 x + 4 y\nSubject To\n c: 6 x + 5 y <= 22\nGeneral\n x y\nEnd\n' >program.lp
cgf cuts program.lp
printf '3\n10\n6\n6\n6\n' >items.txt
cgf bound items.txt
python -c 'from pipeline import *
print(best_group_function(7, "6/7", {"1/7": 1, "3/7": 2}), shooting_experiment(7, "6/7", shots=20))
print(report(["# Formulas", "$x^2$", analyze(gmic()).system]).count("<math"))'
