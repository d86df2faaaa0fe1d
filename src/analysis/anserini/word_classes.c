/* Finds a character's classes by bisecting the table of runs. */
#include "analysis/anserini/word_classes.h"

_Atomic pdx_word_char pdx_remembered_word_chars[PDX_REMEMBERED_CHARS];

pdx_word_char pdx_word_char_describe(int32_t point)
{
    const uint32_t *run = pdx_word_class_runs;
    for (size_t count = pdx_word_class_run_count; count > 1; count -= count / 2)
        if (run[count / 2] >> 8 <= (uint32_t)point)
            run += count / 2;
    pdx_word_char found = {*run & 15, *run >> 4 & 15, (uint32_t)utf8proc_tolower(point) & 0xFFFFFF};
    if (point < PDX_REMEMBERED_CHARS)
        atomic_store_explicit(&pdx_remembered_word_chars[point], found, memory_order_relaxed);
    return found;
}
