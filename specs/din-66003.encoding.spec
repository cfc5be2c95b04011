# ISO646-DE and ISO-IR-21 are no aliases: they stay names of the system's table, without escapes.

encoding     din-66003
title        "German in seven bits"
g0           din-66003
7bit
replacement  U+003F
