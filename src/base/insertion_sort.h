/* Insertion sort, for the few items that a larger sort leaves. These are macros so that the
 * comparison is inlined, which qsort cannot do. `precedes` takes two items by value, and items that
 * tie keep their order. */
#ifndef PDX_BASE_INSERTION_SORT_H
#define PDX_BASE_INSERTION_SORT_H

#include <stddef.h>

/* Moves items[last] to its place among the items before it, which are in order. */
#define PDX_SORT_LAST(items, last, precedes)                                                       \
    do {                                                                                           \
        size_t place_ = (last);                                                                    \
        __typeof__((items)[0]) moved_ = (items)[place_];                                           \
        for (; place_ > 0 && precedes(moved_, (items)[place_ - 1]); place_--)                      \
            (items)[place_] = (items)[place_ - 1];                                                 \
        (items)[place_] = moved_;                                                                  \
    } while (0)

#define PDX_INSERTION_SORT(items, count, precedes)                                                 \
    for (size_t last_ = 1; last_ < (count); last_++)                                               \
    PDX_SORT_LAST(items, last_, precedes)

#endif
