/* Assertions on preconditions and invariants: mistakes of the program, never of its input. Input
 * files and index files are untrusted, and what is wrong with them goes to a pdx_error instead.
 *
 * Test builds define PAIRDEX_ASSERTIONS. In other builds the condition is compiled but not
 * evaluated, so it must have no side effects. */
#ifndef PDX_BASE_ASSERT_H
#define PDX_BASE_ASSERT_H

#ifdef PAIRDEX_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define PDX_ASSERT(condition) assert(condition)
#else
#define PDX_ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
