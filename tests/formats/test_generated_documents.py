#!/usr/bin/env python3
"""Our readers of XML and JSON against libxml2 and Python's json, on documents made at random."""
import json
import random
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from textual import LEADER, NAMESPACE
from support import Case, parse, run

AS_THEY_ARE = "--no-detect", "--no-label", "--output-format", "iso2709"
CHARACTERS = "aZ09 .,;=/\\{}[]:$#-?!<>&\"'\t\n\réß中𝒜\u0301\u0085\u00a0\u2028"
CODES = "abz09&<\"'"
ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;", "'": "&apos;"}


class Maker:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.pick = self.chance.choice

    def some(self, make, most, least=0):
        return [make() for _ in range(self.chance.randint(least, most))]

    def text(self):
        return "".join(self.some(lambda: self.pick(CHARACTERS), self.pick((3, 12, 90))))

    def blanks(self):
        return "".join(self.some(lambda: self.pick(" \t\r\n"), self.pick((0, 0, 3))))

    def shuffled(self, items):
        return self.chance.sample(items, len(items))

    def damaged(self, document):
        at = self.chance.randrange(len(document))
        inserted = self.pick(("", "", *"<>&\"'/{}[],:\\"))
        return document[:at] + inserted + document[at + (self.pick((0, 1)) if inserted else 1):]


class XmlMaker(Maker):
    def __init__(self, seed):
        super().__init__(seed)
        self.prefix = self.pick(("", "marc:", "é.1:"))

    def character(self, character, forbidden):
        ways = [f"&#{ord(character)};", f"&#x{ord(character):04x};", f"&#x{ord(character):X};",
                ENTITIES.get(character)] + [character] * 20 * (character not in forbidden)
        return self.pick([way for way in ways if way])

    def aside(self):
        return self.pick(("",) * 8 + ("<!-- <record> & -->", "<!---->", "<?note <subfield> ?>"))

    def content(self):
        def piece():
            if self.chance.random() < 0.2:
                return "<![CDATA[" + self.text().replace("]]>", "") + "]]>"
            return "".join(self.character(each, "<&>") for each in self.text()) + self.aside()
        return "".join(self.some(piece, 3))

    def element(self, name, content, **attributes):
        written = ""
        for key, value in self.shuffled([*attributes.items(), ("id", self.text())]):
            quote = self.pick("\"'")
            value = "".join(self.character(each, "<&" + quote) for each in value)
            written += f" {self.blanks()}{key}{self.blanks()}={self.blanks()}{quote}{value}{quote}"
        start = f"<{self.prefix}{name}{written}{self.blanks()}"
        if not content and self.pick((True, False)):
            return start + "/>"
        return f"{start}>{content}</{self.prefix}{name}{self.blanks()}>"

    def children(self, elements):
        return "".join(self.blanks() + self.aside() + each for each in elements) + self.blanks()

    def field(self):
        subfields = self.some(lambda: self.element("subfield", self.content(),
                                                   code=self.pick(CODES)),
                              3, 1)
        return self.element("datafield", self.children(subfields), tag=self.pick(("245", "500")),
                            ind1=self.pick(" 0a"), ind2=self.pick(" 1"))

    def record(self):
        return self.element("record", self.children(
            [self.element("leader", LEADER),
             self.element("controlfield", self.content(), tag="001"),
             *self.some(self.field, 3)]))

    def document(self, most):
        namespace = f'xmlns{":" + self.prefix[:-1] if self.prefix else ""}="{NAMESPACE}"'
        prologue = self.pick(("", '<?xml version="1.0"?>',
                              "\ufeff<?xml version='1.0' encoding='utf-8' ?>"))
        return (f"{prologue}{self.aside()}<{self.prefix}collection {namespace}>"
                f"{self.children(self.some(self.record, most, 1))}</{self.prefix}collection>"
                + self.aside() + self.blanks())


class JsonMaker(Maker):
    def string(self, text):
        def character(each):
            units = each.encode("utf-16-be").hex(" ", 2).split()
            return self.pick([json.dumps(each, ensure_ascii=False)[1:-1]] * 8 + [
                "".join("\\u" + self.pick((unit, unit.upper())) for unit in units),
                json.dumps(each)[1:-1].replace("/", "\\/")])
        return '"' + "".join(map(character, text)) + '"'

    def array(self, items, brackets="[]"):
        return brackets[0] + ",".join(self.blanks() + item + self.blanks()
                                      for item in items) + brackets[1]

    def object(self, members):
        return self.array([f'"{key}"{self.blanks()}:{self.blanks()}{value}'
                           for key, value in self.shuffled(list(members.items()))], "{}")

    def field(self):
        subfields = self.some(lambda: self.object({self.pick("abz09"): self.string(self.text())}),
                              3, 1)
        return self.object({self.pick(("245", "500")): self.object({
            "ind1": self.string(self.pick(" 0a")), "ind2": self.string(self.pick(" 1")),
            "subfields": self.array(subfields)})})

    def record(self):
        return self.object({"leader": self.string(LEADER), "fields": self.array(
            [self.object({"001": self.string(self.text())}), *self.some(self.field, 3)])})

    def document(self, most):
        return self.array(self.some(self.record, most, 1))


def joined(indicators, subfields):
    return ("".join(indicators) + "".join(f"\x1f{code}{text}" for code, text in subfields)).encode()


def libxml2_reads(document):
    """The fields of each record, or None. The canonical form leaves a second parser no choice."""
    done = subprocess.run(["xmllint", "--nonet", "--c14n", "-"], input=document.encode(),
                          capture_output=True, check=False)
    if done.returncode != 0 or done.stderr:
        return None
    return [[(field.get("tag"), (field.text or "").encode() if len(field) == 0 else joined(
        (field.get("ind1", " "), field.get("ind2", " ")),
        [(subfield.get("code"), subfield.text or "") for subfield in field]))
        for field in record[1:]] for record in ElementTree.fromstring(done.stdout)]


def python_reads(document):
    try:
        records = json.loads(document)
    except ValueError:
        return None
    return [[(tag, value.encode() if isinstance(value, str) else joined(
        (value["ind1"] or " ", value["ind2"] or " "),
        [pair for subfield in value["subfields"] for pair in subfield.items()]))
        for field in record["fields"] for tag, value in field.items()] for record in records]


def we_read(form, document):
    result = run("--input-format", form, *AS_THEY_ARE, data=document.encode())
    return [fields for _, fields in parse(result.output)], result.kinds


class Documents(Case):
    def check_sound(self, form, maker, peer_reads):
        for seed in range(40):
            with self.subTest(seed):
                document = maker(seed).document(30)
                self.assertEqual(we_read(form, document), (peer_reads(document), []))

    def check_damaged(self, form, maker, peer_reads):
        """Without a finding, we read what the peer does; or, if it refuses, all that was there."""
        refused = 0
        for seed in range(300):
            making = maker(seed)
            sound = making.document(2)
            document = making.damaged(sound)
            records, kinds = we_read(form, document)
            with self.subTest(seed, document=document):
                if not kinds:
                    self.assertEqual(records, peer_reads(document) or peer_reads(sound))
                refused += bool(kinds)
        self.assertGreater(refused, 100)

    @unittest.skipUnless(shutil.which("xmllint"), "xmllint is not installed")
    def test_sound_xml(self):
        self.check_sound("marcxml", XmlMaker, libxml2_reads)

    @unittest.skipUnless(shutil.which("xmllint"), "xmllint is not installed")
    def test_damaged_xml(self):
        self.check_damaged("marcxml", XmlMaker, libxml2_reads)

    def test_sound_json(self):
        self.check_sound("json", JsonMaker, python_reads)

    def test_damaged_json(self):
        self.check_damaged("json", JsonMaker, python_reads)


if __name__ == "__main__":
    unittest.main()
