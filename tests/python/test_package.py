"""What was installed, and the manual's examples."""

import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import ufstore
from support import Test

MANUAL = Path(__file__).with_name("python.md").read_text()


class PackageTest(Test):
    def test_it_is_installed_with_its_types_and_the_programs_version(self):
        self.assertTrue(Path(ufstore.__file__).is_relative_to(sys.prefix))
        self.assertTrue(Path(ufstore.__file__).with_name("py.typed").exists())
        version = subprocess.check_output(["ufctl", "--version"], text=True).split()[1]
        self.assertEqual(importlib.metadata.version("ufstore"), version)

    def test_the_manuals_first_example_prints_what_it_says_and_needs_no_pandas(self):
        example = re.search(r"```python\n(.*?)```", MANUAL, re.S)[1]
        no_pandas = "import sys; sys.modules.update(pandas=None, numpy=None)\n"
        printed = subprocess.check_output(
            [sys.executable, "-c", no_pandas + example], cwd=self.folder, text=True
        )
        self.assertEqual(printed.splitlines(), re.findall(r"print.*  # (.*)", example))
        self.assertTrue(printed)

    def test_the_manual_names_every_operation_and_error(self):
        operations = [name for name in dir(ufstore.Store) if not name.startswith("_")]
        errors = [name for name in ufstore.__all__ if name.endswith("Error")]
        for name in operations + errors:
            self.assertRegex(MANUAL, rf"[`.]{name}\b")
