encoding     iso-8957
title        "Hebrew"
g0           iso-646
g1           iso-8957-1
g2           iso-8957-2
controls     iso-6630
replacement  U+003F
