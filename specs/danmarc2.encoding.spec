# The character set of the Danish record format: Latin-1, with "@" before the codes of the rest.
# Sources: YAZ 5.34, and test records of the Danish Bibliographic Centre.

encoding  danmarc2
title     "Danish records: Latin-1 with @ codes"
alias     danmarc
escapes   sequences
g0        iso-646
g1        iso-8859-1

# The marks are Unicode's five blocks of them, which belong to no one script.
hex  "@"  marks  U+0300 to U+036F  U+1AB0 to U+1AFF  U+1DC0 to U+1DFF  U+20D0 to U+20FF  U+FE20 to U+FE2F

# Web addresses are entered as they are, low lines and all.
verbatim  after "://" "www."

# A bare currency sign shows where sorting starts. That is by far its commoner use, so it is the
# one that is written.
code  "@*"            U+002A  ASTERISK
code  "@@"            U+0040  COMMERCIAL AT
code  "@" 0xA4        U+00A4  decode-only  CURRENCY SIGN
code  "@" 0xC5        U+A732  LATIN CAPITAL LETTER AA
code  "@" 0xE5        U+A733  LATIN SMALL LETTER AA

# Latin-1's spacing accents are marks. The accents themselves have their hexadecimal codes.
code  "^"       mark  U+0302  COMBINING CIRCUMFLEX ACCENT
code  "_"       mark  U+0332  COMBINING LOW LINE
code  "`"       mark  U+0300  COMBINING GRAVE ACCENT
code  0xA8      mark  U+0308  COMBINING DIAERESIS
code  0xAF      mark  U+0304  COMBINING MACRON
code  0xB4      mark  U+0301  COMBINING ACUTE ACCENT
code  0xB8      mark  U+0327  COMBINING CEDILLA

# So are the hexadecimal codes of five more, which leaves those accents to be written on a space.
code  "@02C7"   mark  U+030C  alone U+02C7  COMBINING CARON
code  "@02D8"   mark  U+0306  alone U+02D8  COMBINING BREVE
code  "@02DA"   mark  U+030A  alone U+02DA  COMBINING RING ABOVE
code  "@02DB"   mark  U+0328  alone U+02DB  COMBINING OGONEK
code  "@02DD"   mark  U+030B  alone U+02DD  COMBINING DOUBLE ACUTE ACCENT

# Older codes, most of them named after their byte in ANSEL. The private use is as YAZ has it.
code  "@UA7"          U+02B9  decode-only  MODIFIER LETTER PRIME
code  "@UAE"          U+02BC  decode-only  MODIFIER LETTER APOSTROPHE
code  "@UB0"          U+02BB  decode-only  MODIFIER LETTER TURNED COMMA
code  "@UB7"          U+02BA  decode-only  MODIFIER LETTER DOUBLE PRIME
code  "@UD8"          U+2014  decode-only  EM DASH
code  "@UD9"          U+2191  decode-only  UPWARDS ARROW
code  "@UDA"          U+2193  decode-only  DOWNWARDS ARROW
code  "@UE0"    mark  U+0309  decode-only  COMBINING HOOK ABOVE
code  "@UEB"    mark  U+FE20  decode-only  COMBINING LIGATURE LEFT HALF
code  "@UEC"    mark  U+FE21  decode-only  COMBINING LIGATURE RIGHT HALF
code  "@UF7"    mark  U+0326  decode-only  COMBINING COMMA BELOW
code  "@UF8"    mark  U+031C  decode-only  COMBINING LEFT HALF RING BELOW
code  "@UF9"    mark  U+032E  decode-only  COMBINING BREVE BELOW
code  "@UFA"    mark  U+FE22  decode-only  COMBINING DOUBLE TILDE LEFT HALF
code  "@UFC"    mark  U+0308  decode-only  COMBINING DIAERESIS
code  "@UFD"          U+F0FD  decode-only
code  "@UFE"          U+F0FE  decode-only
code  "@UFF"          U+F0FF  decode-only
