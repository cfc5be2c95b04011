# MARC-8 as one library's system wrote it: with a dagger at a position that the standard leaves free.
#
#   bibconv --spec house.spec -f house old.mrc -o utf8.mrc

set      house-ansel
extends  marc8-ansel
count    66

0xD5  U+2020  DAGGER

encoding  house
title     "MARC-8 with a dagger"
extends   marc-8
g1        house-ansel
