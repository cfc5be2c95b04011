# ISO 6630. Sources: ecma35lib, the UNIMARC Manual (IFLA), the Deutsche Nationalbibliothek and the
# Library of Congress.
# UNIMARC allows only the four that have a Unicode value. The others cannot pass through as C1
# codes, since 9/8 and 9/12 would then be taken for the non-sort pair.

set      iso-6630
title    "Bibliographic control characters"
shape    controls
final    4/2
count    15

8/7   control  none    CLOSE-UP FOR SORTING
# Non-sorting characters begin and end. Some UTF-8 records keep the codes U+0088 and U+0089.
8/8   control  U+0098  accept U+0088  START OF STRING
8/9   control  U+009C  accept U+0089  STRING TERMINATOR
8/11  control  U+008B  PARTIAL LINE FORWARD
8/12  control  U+008C  PARTIAL LINE BACKWARD

9/1   control  none    EMBEDDED ANNOTATION BEGINNING
9/2   control  none    EMBEDDED ANNOTATION END
9/5   control  none    SORTING INTERPOLATION BEGINNING
9/6   control  none    SORTING INTERPOLATION END
9/7   control  none    SECONDARY SORTING VALUE BEGINNING
9/8   control  none    SECONDARY SORTING VALUE END
9/12  control  none    KEYWORD BEGINNING
9/13  control  none    KEYWORD END
9/14  control  none    PERMUTATION STRING BEGINNING
9/15  control  none    PERMUTATION STRING END
