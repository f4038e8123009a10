"""A notebook outside Jupyter: nbconvert's script, run by `liquer run`."""
import pathlib
import subprocess
import sys
import tempfile
import unittest

from nbformat import v4

ROOT = pathlib.Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "python"))


class Script(unittest.TestCase):
    def test_a_script_runs_as_its_notebook_did(self):
        from jupyterlab_liquer.batch.script import ScriptExporter

        sources = ["const least = 0", "const least = 1", "%%lq big\nfrom a.csv\nfilter n > ${least}", "display(await big.count())", "JSON.parse('null').x"]
        cells = [v4.new_markdown_cell("# Title\n%% not a cell"), *map(v4.new_code_cell, sources)]
        text, resources = ScriptExporter().from_notebook_node(v4.new_notebook(cells=cells, metadata={"kernelspec": {"name": "liquer", "display_name": ""}}))
        self.assertEqual(resources["output_extension"], ".ts")
        with tempfile.TemporaryDirectory() as folder:
            pathlib.Path(folder, "a.csv").write_text("town,n\nBern,1\nOslo,2\n")
            pathlib.Path(folder, "report.ts").write_text(text)
            done = subprocess.run(["node", ROOT / "bin/liquer.js", "run", f"{folder}/report.ts"], capture_output=True, text=True, timeout=60)
        self.assertRegex(done.stdout, r"(?s)Oslo.*\n1\n$")
        self.assertRegex(done.stderr, r"Cell \[5\] failed. TypeError")
        self.assertEqual(done.returncode, 1)
