# It does not extend marc-8: GEDCOM has neither MARC 21's escapes nor its references.

encoding     gedcom-ansel
title        "Extended Latin, as GEDCOM uses it"
alias        gedcom
g0           iso-646
g1           gedcom-ansel
replacement  U+003F
