import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import pipeline

NOTEBOOK = Path(__file__).parents[2] / "examples" / "closer_look.ipynb"


def test_the_notebook_is_kept_without_outputs_and_each_cell_shows_something(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(pipeline.__file__).parents[1]), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": str(tmp_path)}}).execute()
    shown = [output.data["text/html"] for cell in cells for output in cell.outputs]
    assert ["vegaEmbed" in page for page in shown] == [True, True, True, False, True]
    assert "<td>dense</td>" in shown[3] and (tmp_path / "notes.html").exists()
