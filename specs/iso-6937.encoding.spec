encoding     iso-6937
title        "Latin, for text communication"
g0           iso-646
g1           iso-6937
controls     iso-6630
replacement  U+003F
