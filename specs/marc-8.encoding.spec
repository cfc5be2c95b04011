# Source: the MARC 21 specifications for character sets (Library of Congress).

encoding     marc-8
title        "MARC 21: Latin, Greek, Cyrillic, Hebrew, Arabic and East Asian"
alias        ansel marc8c marc8lossless   # YAZ's names
escapes      marc-8
g0           marc8-ascii
g1           marc8-ansel
controls     marc8-controls
replacement  U+007C
references

# Encoders prefer the earlier set.
call  marc8-ascii          "B"
call  marc8-ascii          "s"   short
call  marc8-ansel          "!E"
call  marc8-ansel          "E"   # as the XML edition of the code tables labels it
call  marc8-greek          "S"
call  marc8-cyrillic       "N"
call  marc8-cyrillic-ext   "Q"
call  marc8-hebrew         "2"
call  marc8-arabic         "3"
call  marc8-arabic-ext     "4"
call  marc8-subscripts     "b"   short
call  marc8-superscripts   "p"   short
call  marc8-eacc           "1"
call  marc8-greek-symbols  "g"   short
