encoding     iso-5428
title        "Greek"
alias        iso-5428-1984   # YAZ's name
g0           iso-646
g1           iso-5428
controls     iso-6630
replacement  U+003F
