encoding     iso-5426
title        "Extended Latin"
g0           iso-646
g1           iso-5426
controls     iso-6630
replacement  U+003F
