"""The commands and programs that the manual shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys

from support.program import PROGRAM, SOURCE, InScratch

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


class Pages(InScratch):
    def follow(self, page):
        """Does as a reader would: saves each deck, runs each block, and looks for its output."""
        shutil.copytree(SOURCE / "inputs", self.folder / "inputs")
        environment = os.environ | {
            "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}",
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        }
        runners = {"sh": ["bash", "-euc"], "python": [sys.executable, "-c"]}
        output = None
        text = (SOURCE / "docs" / page).read_text()
        for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            if name := re.match(r"# (\S+\.toml)\n", block):
                (self.folder / name[1]).write_text(block)
            elif language in runners:
                command = [*runners[language], block]
                done = subprocess.run(
                    command, cwd=self.folder, env=environment, capture_output=True, text=True
                )
                self.assertEqual(done.returncode, 0, block + done.stderr)
                output = " ".join(done.stdout.split())
            elif language == "text":
                for line in block.splitlines():
                    self.assertIn(" ".join(line.split()), output)
        self.assertIsNotNone(output)

    def test_tutorial(self):
        self.follow("tutorial.md")

    def test_report(self):
        self.follow("report.md")

    def test_python(self):
        self.follow("python.md")

    def test_commands_on_the_shipped_decks(self):
        """Those that sample may take long, so their decks are only checked here."""
        shutil.copytree(SOURCE / "inputs", self.folder / "inputs")
        self.pipebound("growth", "inputs/line7/growth.toml", "--out", "inputs/line7/growth")
        text = "\n".join(page.read_text() for page in PAGES)
        lines = set(re.findall(r"pipebound ([a-z]+ inputs/[\w/]+\.toml[^`#|&;>\\\n]*)", text))
        self.assertTrue(lines)
        for line in sorted(lines):
            command, deck, *options = shlex.split(line)
            if command in ["plan", "reliability", "fleet"]:
                self.pipebound("check", deck, "--for", command)
            else:
                self.pipebound(command, deck, *options)
