# ISO 11822 only adds to basic Arabic, which therefore takes G0. Latin text needs a shift.

encoding     iso-11822
title        "Extended Arabic"
g0           iso-9036
g1           iso-11822
g2           iso-646
controls     iso-6630
replacement  U+003F
