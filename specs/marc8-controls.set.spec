# Source: the MARC 21 code tables of the Library of Congress, which define this set.

set      marc8-controls
title    "MARC-8 control characters"
shape    controls
count    4

# Non-sorting characters begin and end. Some UTF-8 records keep the codes U+0088 and U+0089.
8/8   control  U+0098  accept U+0088  START OF STRING
8/9   control  U+009C  accept U+0089  STRING TERMINATOR
8/13  control  U+200D  ZERO WIDTH JOINER
8/14  control  U+200C  ZERO WIDTH NON-JOINER
