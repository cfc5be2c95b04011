encoding     mab2
title        "Extended Latin, as MAB2 uses it"
g0           iso-646
g1           mab2
controls     iso-6630
replacement  U+003F
