/* Files of cases for the record interface. A case states an input and all that must come of it:
 *
 *     = a title
 *     with from=cp1251 to=marc-8 policy=skip read=mab2 write=json nfc no-detect no-label repair
 *     raw 00059nam  2200049   4500001000300000245000600003^n1^10$aA^~
 *     iso .....nam  22.....   4500|001n1|24510$aA
 *     mab .....nM2.01200024      h|001 b1
 *     > what the handler must be given
 *
 * `raw` adds bytes to the input. `iso` and `mab` add a sound record with the fields between the
 * bars, and its numbers in place of the dots. In all three ^ ends a field, ~ ends a record, $ is
 * the delimiter, \xE2 is that byte, and \(500) repeats the byte after it. `with boundaries` asks
 * only how the input is sniffed and split, and `with doubts` also which findings are doubts. Lines
 * that start with # are comments. */
#ifndef TESTS_RECORD_CASES_H
#define TESTS_RECORD_CASES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A cmocka test whose state is the path of a file. Each case runs on every kernel, whole and in
 * chunks. */
void run_cases(void **state);

#define CASES(path)                                                                                \
    { .name = (path), .test_func = run_cases, .initial_state = (void *)(path) }

#endif
