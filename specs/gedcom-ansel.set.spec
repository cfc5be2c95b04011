# ANSEL as genealogy files have it: with six more codes, and without the two that MARC 21 added.
# Source: appendix D of GEDCOM 5.5.

set      gedcom-ansel
title    "ANSEL as GEDCOM uses it"
extends  marc8-ansel
count    69

3/14        U+25A1  WHITE SQUARE
3/15        U+25A0  BLACK SQUARE
4/7         unassigned
4/8         unassigned
# An e and an o in the middle of the line, which Unicode lacks.
4/13        U+0065  decode-only  LATIN SMALL LETTER E
4/14        U+006F  decode-only  LATIN SMALL LETTER O
4/15        U+00DF  LATIN SMALL LETTER SHARP S
7/12  mark  U+0338  COMBINING LONG SOLIDUS OVERLAY
