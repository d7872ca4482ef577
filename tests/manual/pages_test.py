"""Every command that the manual shows is run, or is exempt here for a stated reason."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass

from support.program import PROGRAM, SOURCE, InScratch

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]

RUN = r"(mpirun -n \d+ )?(build/)?pipebound |tools/(make_fleet|generate_listings|simulate_runs)\.py"

BY_RELEASE_CHECK = "needs root or the network, or compiles; tools/check-release runs it"
EXEMPT = {
    r"tools/(test|lint)\b": ".ci/run runs it",
    r"tools/(build|run-example|run-x52)\b": BY_RELEASE_CHECK,
    r"sudo |cmake |cpack |python3 -m venv |\.venv/bin/pip ": BY_RELEASE_CHECK,
    r"module load ": "needs a cluster's modules; tools/check-modules makes some and builds on them",
    r"tools/slurm\b|srun |sbatch |jobs/": "needs SLURM; tests/slurm/jobs_test has it",
    r"tools/(check-release|check-modules|sanitize|fuzz)\b": "compiles everything again",
    r"tools/(benchmark|verification)|tools/\w+_scaling\.py": "a measurement that takes minutes",
    r".*/usr/bin/time ": "the form of a measurement, for the decks named beside it",
}

# What a page takes the reader to have done already.
BEFORE = {"results.md": "pipebound plan deck.toml --out results"}

# Stands for the reader's own deck.toml.
OWN_DECK = """include = "inputs/x52_pipe.toml"
failure.models = ["modified_b31g"]
imprecision = { levels = [0, 0.01, 0.05], variables = ["depth_rate"] }
mission.years = 10
inspection = { max_count = 1, pod = { kind = "exponential", q = 2.42 } }
repair.maop = 4.96
cost = { inspection = 1, repair = 10, failure = 1000 }
solver.target_cov = 0.2
"""

ENVIRONMENT = os.environ | {
    "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}

PIECES = re.compile(
    r"^```(?P<language>\w*)\n(?P<block>.*?)^```\n(\n```text\n(?P<output>.*?)^```)?"
    r"|^ +```(?:toml|text)\n.*?^ +```\n"  # An example inside a list item, which is not run.
    r"|^    (?P<indented>\S[^\n]*)|`(?P<inline>[^`]+)`",
    re.MULTILINE | re.DOTALL,
)


@dataclass
class Step:
    language: str
    text: str
    output: str = ""  # Lines that it prints, from a text block straight after its own.


def is_command(text):
    """Of code outside a shell block, which may as well be a formula, a key or a file's name."""
    words = re.sub(r"^([A-Z_]+=\S+ )+", "", text).split()
    if words[0] in ["pipebound", "build/pipebound"]:
        return len(words) > 2 and words[1] != "checkpoint"
    if words[0].startswith(("tools/", "jobs/")):
        return os.access(SOURCE / words[0], os.X_OK) and (SOURCE / words[0]).is_file()
    programs = "mpirun|srun|sbatch|scancel|sudo|cmake|cpack|ctest|pip|python3|module|git"
    return len(words) > 1 and re.fullmatch(programs, words[0]) is not None


def steps_of(page):
    for piece in PIECES.finditer(page):
        if piece["language"] == "sh":
            *others, last = piece["block"].replace("\\\n", " ").strip().splitlines()
            yield from (Step("sh", line) for line in others if line)
            yield Step("sh", last, piece["output"] or "")
        elif piece["language"] in ["python", "toml"]:
            yield Step(piece["language"], piece["block"], piece["output"] or "")
        elif (code := piece["indented"] or piece["inline"]) and is_command(code):
            yield Step("sh", " ".join(code.split()))


def matches(pattern, step):
    return re.match(rf"([A-Z_]+=\S+ )*({pattern})", step.text) is not None


def unaccounted(page):
    return [
        step.text
        for step in steps_of(page)
        if step.language == "sh" and not any(matches(known, step) for known in [RUN, *EXEMPT])
    ]


def coarse(deck):
    if "[mission]" in deck and "target_cov" not in deck:
        return deck + "\n[solver]\ntarget_cov = 0.2\n"
    return re.sub(r"target_cov = [\d.]+", "target_cov = 0.2", deck)


def every_shard(command):
    """A page shows the first shard, and leaves the others to the reader."""
    shard = re.search(r"--shard 1/(\d+)", command)
    if not shard:
        return command
    numbers = range(1, int(shard[1]) + 1)
    return "\n".join(command.replace("--shard 1/", f"--shard {number}/") for number in numbers)


class Pages(InScratch):
    def lay_out_checkout(self, folder):
        for name in ["inputs", "tools"]:
            shutil.copytree(SOURCE / name, folder / name)
        for deck in folder.glob("inputs/**/*.toml"):
            deck.write_text(coarse(deck.read_text()))
        (folder / "build").mkdir()
        (folder / "build/pipebound").symlink_to(PROGRAM)
        (folder / "deck.toml").write_text(OWN_DECK)

    def take(self, step, folder):
        if step.language == "python":
            command = [sys.executable, "-c", step.text]
        else:
            command = ["bash", "-euc", every_shard(step.text)]
        done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, f"{step.text}\n{done.stderr}")
        for line in step.output.splitlines():
            if line.strip() != "...":
                self.assertIn(" ".join(line.split()), " ".join(done.stdout.split()))

    def follow(self, page, folder):
        """Does as a reader would: saves each named deck, and runs each command."""
        self.lay_out_checkout(folder)
        if page.name in BEFORE:
            self.take(Step("sh", BEFORE[page.name]), folder)
        for step in steps_of(page.read_text()):
            if step.language == "toml":
                if name := re.match(r"# (\S+\.toml)\n", step.text):
                    (folder / name[1]).write_text(coarse(step.text))
            elif step.language == "python" or matches(RUN, step):
                self.take(step, folder)

    def test_each_page_can_be_followed(self):
        for page in PAGES:
            with self.subTest(page.name):
                self.follow(page, self.folder / page.stem)

    def test_every_command_is_run_or_exempt(self):
        for page in PAGES:
            with self.subTest(page.name):
                self.assertEqual(unaccounted(page.read_text()), [], "add it to RUN or EXEMPT")

    def test_a_new_command_is_noticed_however_it_is_set(self):
        page = "```sh\nmake \\\n  all\n```\n\n    ctest -j 2\n\nThen `git\npull`, not `a.b`.\n"
        self.assertEqual(unaccounted(page), ["make    all", "ctest -j 2", "git pull"])

    def test_an_example_in_a_list_item_hides_no_command(self):
        page = "1. Write\n\n   ```toml\n   a = 1\n   ```\n\n```sh\nmake\n```\n"
        self.assertEqual(unaccounted(page), ["make"])

    def test_the_worked_example_shows_its_deck_and_agrees_with_the_plan(self):
        page = (SOURCE / "docs/worked-example.md").read_text()
        deck = SOURCE / "inputs/worked_example.toml"
        shown = next(step.text for step in steps_of(page) if step.language == "toml")
        self.assertIn(shown, deck.read_text())

        self.pipebound("plan", deck, "--out", "plan")
        summary = json.loads((self.folder / "plan/summary.json").read_text())
        none, one = summary["cases"][0]["schedules"]
        rows = {
            "cost with no inspection": none["cost"],
            "repairs with one inspection": one["repairs"],
            "Pf with one inspection": one["pf"],
            "cost with one inspection": one["cost"],
        }
        for row, bounds in rows.items():
            by_hand = page.partition(f"| {row} | ")[2].partition(" |")[0].split(", ")
            for side, figure in zip(["lower", "nominal", "upper"], by_hand, strict=True):
                with self.subTest(row, side=side):
                    self.assertAlmostEqual(bounds[side]["value"] / float(figure), 1, delta=0.035)

    def test_the_example_listings_are_those_of_their_generator(self):
        self.lay_out_checkout(self.folder)
        for line, generator in [("line7", "generate_listings"), ("line9", "simulate_runs")]:
            self.take(Step("sh", f"tools/{generator}.py ."), self.folder)
            for shipped in (SOURCE / "inputs" / line).glob("*20??.csv"):
                self.assertEqual((self.folder / shipped.name).read_bytes(), shipped.read_bytes())
