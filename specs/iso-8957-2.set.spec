# ISO 8957:1996. Sources: its Iranian adoption INSO 16635, and ecma35lib. The set was never
# registered, so no escape sequence calls it.
# Eleven Babylonian, Palestinian and Samaritan points are not in Unicode 15.0. Each has the
# private-use value U+EF00 plus its position, which will never change. ecma35lib shows them by
# look-alikes from other scripts, which would alter their meaning. Their names are translated back
# from Persian.
# 4/7, 4/8, 5/1, 5/2 and 6/6 take the mark of the same name from outside the Hebrew block.

set      iso-8957-2
title    "Hebrew alphabet for bibliographic information interchange, set 2"
unimarc  09
count    51

2/1         U+05C0  HEBREW PUNCTUATION PASEQ
# Set 1 has this too, and is preferred when an encoding has both.
2/2         U+05C3  HEBREW PUNCTUATION SOF PASUQ

4/0   mark  U+0597  HEBREW ACCENT REVIA
4/1   mark  U+EF41  class 230  HEBREW ACCENT TSERE
4/2   mark  U+EF42  class 230  HEBREW ACCENT ACUTE TSERE
4/3   mark  U+EF43  class 230  HEBREW ACCENT GRAVE TSERE
4/4   mark  U+0594  HEBREW ACCENT ZAQEF QATAN
4/5   mark  U+0592  HEBREW ACCENT SEGOL
# The legend says that this upper dot is used for holam, and the standard has no other holam, so the
# value is inferred from that. ecma35lib has U+05C4.
4/6   mark  U+05B9  translit U+05C4  HEBREW POINT HOLAM
4/7   mark  U+030B  COMBINING DOUBLE ACUTE ACCENT
4/8   mark  U+0651  ARABIC SHADDA
4/9   mark  U+0595  HEBREW ACCENT ZAQEF GADOL
4/10  mark  U+0599  HEBREW ACCENT PASHTA
# The legend's name is damaged and puts this accent above; Unicode's is below.
4/11  mark  U+059B  HEBREW ACCENT TEVIR
4/12  mark  U+059D  HEBREW ACCENT GERESH MUQDAM
4/13  mark  U+059E  HEBREW ACCENT GERSHAYIM
4/14  mark  U+059F  HEBREW ACCENT QARNEY PARA
4/15  mark  U+05A6  HEBREW ACCENT MERKHA KEFULA

5/0   mark  U+EF50  class 230  HEBREW ACCENT QAMATS
5/1   mark  U+0301  COMBINING ACUTE ACCENT
5/2   mark  U+0300  COMBINING GRAVE ACCENT
5/3   mark  U+059C  HEBREW ACCENT GERESH
5/4   mark  U+05A8  HEBREW ACCENT QADMA
5/5   mark  U+EF55  class 230  HEBREW ACCENT SAMARITAN HOLAM
5/6   mark  U+EF56  class 230  HEBREW ACCENT SAMARITAN SEGOL
# The name repeats that of 6/1, and is doubtful.
5/7   mark  U+EF57  class 230  HEBREW ACCENT BABYLONIAN QAMATS
5/8   mark  U+05AB  HEBREW ACCENT OLE
5/9   mark  U+05AC  HEBREW ACCENT ILUY
5/10  mark  U+05A1  HEBREW ACCENT PAZER
# The legend's name is damaged. Set 1 has rafe too, and is preferred.
5/11  mark  U+05BF  HEBREW POINT RAFE
5/12  mark  U+EF5C  class 230  HEBREW ACCENT DAGESH
5/13  mark  U+0598  HEBREW ACCENT ZARQA
5/14  mark  U+05AD  HEBREW ACCENT DEHI
5/15  mark  U+05AE  HEBREW ACCENT ZINOR

6/0   mark  U+EF60  class 230  HEBREW ACCENT BABYLONIAN PATAH
6/1   mark  U+EF61  class 230  HEBREW ACCENT BABYLONIAN QAMATS
6/2   mark  U+EF62  class 230  HEBREW ACCENT BABYLONIAN DAGESH
6/3   mark  U+0593  HEBREW ACCENT SHALSHELET
6/4   mark  U+05A0  HEBREW ACCENT TELISHA GEDOLA
6/5   mark  U+05A9  HEBREW ACCENT TELISHA QETANA
6/6   mark  U+20F0  COMBINING ASTERISK ABOVE
6/7   mark  U+05AF  HEBREW MARK MASORA CIRCLE

7/0   mark  U+05BD  HEBREW POINT METEG
7/1   mark  U+05A5  HEBREW ACCENT MERKHA
7/2   mark  U+0596  HEBREW ACCENT TIPEHA
7/3   mark  U+05A3  HEBREW ACCENT MUNAH
7/4   mark  U+059A  HEBREW ACCENT YETIV
7/5   mark  U+05A4  HEBREW ACCENT MAHAPAKH
7/6   mark  U+0591  HEBREW ACCENT ETNAHTA
7/7   mark  U+05AA  HEBREW ACCENT YERAH BEN YOMO
7/8   mark  U+05A7  HEBREW ACCENT DARGA
