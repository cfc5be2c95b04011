"""One record written in each textual form, without the command's help."""
import json
import sys
from pathlib import Path
from xml.sax.saxutils import escape

sys.path.insert(0, str(Path(__file__).parent.parent / "cli"))
from support import FIXED_008, iso2709  # noqa: E402

LEADER = "00000nam a2200000   4500"
FIXED = FIXED_008.decode()
NAMESPACE = "http://www.loc.gov/MARC21/slim"


def binary(number, title="Café", *more, leader=LEADER):
    """What the others give in ISO 2709. `more` is pairs of a tag and text, with | as delimiter."""
    fields = [("001", number), ("008", FIXED), ("245", "10|a" + title), *more]
    return iso2709([(tag, text.replace("|", "\x1f").encode()) for tag, text in fields],
                   leader.encode())


def xml(number, title="Café", more="", leader=LEADER):
    return (f'<record>\n<leader>{leader}</leader>\n'
            f'<controlfield tag="001">{number}</controlfield>\n'
            f'<controlfield tag="008">{FIXED}</controlfield>\n'
            '<datafield tag="245" ind1="1" ind2="0">'
            f'<subfield code="a">{title}</subfield></datafield>\n{more}</record>\n')


def collection(*records):
    return f'<collection xmlns="{NAMESPACE}">\n{"".join(records)}</collection>\n'


def oai(*payloads):
    items = "".join(f"<record><header><identifier>i</identifier></header><metadata>{payload}"
                    "</metadata></record>\n" for payload in payloads)
    return f"<OAI-PMH><ListRecords>{items}</ListRecords></OAI-PMH>"


def sru(*payloads, packed=False):
    items = "".join(f"<s:record><s:recordData>{escape(payload) if packed else payload}"
                    "</s:recordData><s:recordPosition>1</s:recordPosition></s:record>\n"
                    for payload in payloads)
    return (f'<s:searchRetrieveResponse xmlns:s="s"><s:records>{items}</s:records>'
            "</s:searchRetrieveResponse>")


def json_line(number, title="Café", **options):
    return json.dumps({"leader": LEADER, "fields": [
        {"001": number}, {"008": FIXED},
        {"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": title}]}}]},
        ensure_ascii=False, **options) + "\n"


def mrk(number, title="Café", more="", leader=LEADER):
    return f"=LDR  {leader}\n=001  {number}\n=008  {FIXED}\n=245  10$a{title}\n{more}\n"


def line(number, title="Café", more=""):
    return f"{LEADER}\n001 {number}\n008 {FIXED}\n245 10 $a {title}\n{more}\n"


def aleph(number, title="Café", *more):
    fields = [("FMT", "BK"), ("LDR", LEADER.replace(" ", "^")), ("001", number),
              ("008", FIXED.replace(" ", "^")), ("24510", "$$a" + title), *more]
    return "".join(f"{int(number):09} {name:5} L {text}\n" for name, text in fields)


def isis(number, title="Café", encoding="cp850"):
    directory = data = b""
    for tag, text in ("001", number), ("024", title), ("026", "^aParis^bUnesco"):
        field = text.encode(encoding) + b"#"
        directory += b"%s%04d%05d" % (tag.encode(), len(field), len(data))
        data += field
    base = 25 + len(directory)
    whole = b"%05d0000000%05d0004500%s#%s#" % (base + len(data) + 1, base, directory, data)
    return b"".join(whole[at:at + 80] + b"\r\n" for at in range(0, len(whole), 80))


def diskette(number, title="Café"):
    return f"### 00000nM2.01200024      h\n001 {number}\n030 a|1u|z\n331 {title}\n\n"


# The forms that give binary(): how to write a record, and how to make a file of several.
MARC_FORMS = {
    "marcxml": (xml, collection),
    "json": (json_line, lambda *records: "".join(records)),
    "mrk": (mrk, lambda *records: "".join(records)),
    "line": (line, lambda *records: "".join(records)),
    "aleph": (aleph, lambda *records: "".join(records))}
