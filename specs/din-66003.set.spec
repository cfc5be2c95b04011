# Sources: glibc, and MAB2's list of character codes.
# It is registered as ISO-IR 21, with the final 4/11. That is left out, since it would make every
# ISO 2022 encoding obey ESC ( K, which they report as a bad escape.

set      din-66003
title    "DIN 66003: the German version of ISO 646"
extends  iso-646
count    94

4/0   U+00A7  SECTION SIGN
5/11  U+00C4  LATIN CAPITAL LETTER A WITH DIAERESIS
5/12  U+00D6  LATIN CAPITAL LETTER O WITH DIAERESIS
5/13  U+00DC  LATIN CAPITAL LETTER U WITH DIAERESIS
7/11  U+00E4  LATIN SMALL LETTER A WITH DIAERESIS
7/12  U+00F6  LATIN SMALL LETTER O WITH DIAERESIS
7/13  U+00FC  LATIN SMALL LETTER U WITH DIAERESIS
7/14  U+00DF  LATIN SMALL LETTER SHARP S
