encoding     iso-10586
title        "Georgian"
g0           iso-646
g1           iso-10586
controls     iso-6630
replacement  U+003F
