# Source: the MARC 21 code tables of the Library of Congress, which define this set.
# Encoders write these letters with marc8-greek.

set      marc8-greek-symbols
title    "MARC-8 Greek symbols"
count    3

6/1   U+03B1  decode-only  GREEK SMALL LETTER ALPHA
6/2   U+03B2  decode-only  GREEK SMALL LETTER BETA
6/3   U+03B3  decode-only  GREEK SMALL LETTER GAMMA
