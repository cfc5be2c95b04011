# The only question mark in this set is the Arabic one.

encoding     iso-9036
title        "Arabic, 7-bit"
g0           iso-9036
controls     iso-6630
replacement  U+061F
7bit
