"""CMake refuses each library that is too old, and says which version it needs."""

import os
import re
import subprocess

from support.program import SOURCE, InScratch

VERSIONS = SOURCE / "tools/cmake/LeastVersions.cmake"
LEAST = dict(re.findall(r"set\(PIPEBOUND_LEAST_(\w+) ([\d.]+)\)", VERSIONS.read_text()))


class Versions(InScratch):
    def cmake(self, *arguments, **variables):
        done = subprocess.run(
            ["cmake", *arguments], env=os.environ | variables, capture_output=True, text=True
        )
        return done.returncode, " ".join(done.stderr.split())

    def test_an_old_muparser_stops_the_configuration_unless_it_is_allowed(self):
        (self.folder / "muparser.pc").write_text("Name: muparser\nDescription:\nVersion: 2.3.2\n")
        options = ["-S", SOURCE, "-B", self.folder / "build"]
        options += ["-DPIPEBOUND_TESTS=OFF", "-DPIPEBOUND_ARCHIVES=OFF"]
        status, said = self.cmake(*options, PKG_CONFIG_PATH=str(self.folder))
        self.assertEqual(status, 1)
        self.assertIn("needs muparser 2.3.3 or later, but found 2.3.2", said)
        status, said = self.cmake(*options, "-DPIPEBOUND_OLD_LIBRARIES=ON")
        self.assertEqual(status, 0, said)
        self.assertIn("muparser 2.3.2 is older than 2.3.3", said)
        self.assertNotIn("does not give its version", said)

    def test_every_library_has_a_least_version_and_no_greatest(self):
        script = self.folder / "check.cmake"
        for library, least in LEAST.items():
            for found, expected in [("0.0.1", 1), (least, 0), ("100", 0)]:
                script.write_text(
                    f'include("{VERSIONS}")\npipebound_check_version({library} {found})\n'
                )
                self.assertEqual(self.cmake("-P", script)[0], expected, (library, found))

    def test_no_library_is_found_without_the_check(self):
        files = [SOURCE / "CMakeLists.txt", SOURCE / "tests/CMakeLists.txt"]
        files += (SOURCE / "tools/cmake").glob("*.cmake")
        text = "".join(file.read_text() for file in files)
        unchecked = set(re.findall(r"^find_package\((\w+)", text, re.MULTILINE))
        self.assertEqual(unchecked, {"PkgConfig", "Python", "Threads"})
