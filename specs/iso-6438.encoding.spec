# ISO 6438 has no marks, and borrows its tone marks from ISO 5426.

encoding     iso-6438
title        "African"
g0           iso-646
g1           iso-6438
g2           iso-5426
controls     iso-6630
replacement  U+003F
