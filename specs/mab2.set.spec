# The German exchange format MAB2 uses ISO 5426, but its U+0308 is the umlaut and not the trema.
# Source: the MAB2 table of the Deutsche Nationalbibliothek.

set      mab2
title    "ISO 5426 as MAB2 uses it"
extends  iso-5426
count    76

4/8   mark  U+0308  decode-only  COMBINING DIAERESIS
4/9   mark  U+0308  COMBINING DIAERESIS
