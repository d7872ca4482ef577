"""Names that stand as text in two places must agree, since no compiler checks them."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [
    "decks",
    "assess",
    "growth",
    "match",
    "calibrate",
    "fleet",
    "hotspots",
    "listings",
    "digs",
    "rules",
]


def source(*folders, but=""):
    files = [file for folder in folders for file in (ROOT / "src" / folder).rglob("*.[ch]pp")]
    return "\n".join(file.read_text() for file in files if file.name != but)


def words_in(text):
    return set(re.findall(r'"(\w+)"', text))


def declared_keys():
    """Each key by its full path."""
    text = re.sub(r'"\s+"', "", (ROOT / "src/io/read/deck_keys.cpp").read_text())
    keys = set()
    for table, names in re.findall(r'\{"([^"]+)",\s+"([^"]+)"\}', text):
        prefix = "" if table.endswith(" deck") else table.split()[0] + "."
        keys |= {prefix + name for name in names.split()}
    variables = (ROOT / "include/pipebound/planning/variables.hpp").read_text()
    keys |= {f"variables.{name}" for name in re.findall(r'\{role::\w+, "(\w+)"', variables)}
    return keys | {key.replace("tally.", "runs.") for key in keys}


def keys_in_manual():
    """The first cells of the tables that are headed "key"."""
    keys = set()
    for page in PAGES:
        text = (ROOT / "docs" / f"{page}.md").read_text()
        for table in re.findall(r"^\| key \|.*\n\|[-|]+\n((?:\|.*\n)+)", text, re.M):
            for row in table.splitlines():
                keys |= set(re.findall(r"`([^`]+)`", row.split("|")[1]))
    return keys


class Names(unittest.TestCase):
    def test_the_manual_has_every_key_and_no_other(self):
        declared = declared_keys()
        tables = {key.rsplit(".", 1)[0] for key in declared if "." in key}
        self.assertGreater(len(declared), 100)
        self.assertEqual(declared - tables - keys_in_manual(), set())
        self.assertEqual(keys_in_manual() - declared - {"include"}, set())

    def test_every_key_is_read(self):
        read = words_in(source("io/read", "io/listing", but="deck_keys.cpp"))
        for table in ("pipe/growth.hpp", "planning/variables.hpp"):
            read |= words_in((ROOT / "include/pipebound" / table).read_text())
        unread = {key for key in declared_keys() if key.split(".")[-1] not in read}
        self.assertEqual(unread, set())

    def test_every_field_that_is_shown_is_written(self):
        shown = source("io/report", "io/wording", "app/terminal", "app/commands")
        written = words_in(source("io/summary", "planning/assess"))
        for writer in ("io/listing/tally_report.cpp", "app/commands/assumptions.cpp"):
            written |= words_in((ROOT / "src" / writer).read_text())
        written |= set(re.findall(r'\["(\w+)"\](?: =|\.push_back|\.emplace_back)', source("app")))
        written |= set(re.findall(r'\{"(\w+)",', source("app")))
        read = set(re.findall(r'\["(\w*[a-z0-9])"\]', shown))
        read |= set(re.findall(r'(?:field_text|side_of|numbers_at)\([^"()]+, "(\w*[a-z])"', shown))
        self.assertGreater(len(read), 100)
        stems = {re.sub(r"_(se|interval)$", "", name) for name in read - written}
        self.assertEqual(stems - written, set())
