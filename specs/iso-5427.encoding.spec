# ISO 5427 only adds to basic Cyrillic, which therefore takes G1.

encoding     iso-5427
title        "Cyrillic"
g0           iso-646
g1           iso-ir-37
g2           iso-5427
controls     iso-6630
replacement  U+003F
