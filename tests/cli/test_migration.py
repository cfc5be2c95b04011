#!/usr/bin/env python3
"""Follows docs/migration.md as it is written."""
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support import BIBCONV, Case

PAGE = Path("docs/migration.md").read_text()
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)", re.M)


class Migration(Case):
    def follow(self, block):
        """What the commands of a block print."""
        path = os.path.dirname(BIBCONV) + os.pathsep + os.environ["PATH"]
        return subprocess.run(["bash", "-c", "".join(COMMAND.findall(block))], cwd=self.folder,
                              env=dict(os.environ, PATH=path), stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, check=False).stdout.decode()

    def test_each_step_prints_what_it_shows_and_no_record_is_lost(self):
        shutil.copy("examples/dump.dat", self.folder)
        for block in re.findall(r"```console\n(.*?)```", PAGE, re.S):
            printed = self.follow(block).replace("\r\n", "\n").removeprefix("\ufeff")
            self.assertEqual(printed, COMMAND.sub("", block))
        titles = [title.text for path in sorted(self.folder.glob("load/*")) for title
                  in ElementTree.parse(path).iterfind(".//*[@tag='245']/*[@code='a']")]
        self.assertEqual(len(titles), 9)
        self.assertEqual(titles[6:], ["Contes de Noël et légendes québécoises", "Les misérables",
                                      "Über Städte und Plätze"])


if __name__ == "__main__":
    unittest.main()
