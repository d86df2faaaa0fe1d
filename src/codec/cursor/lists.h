/* The part of a segment's lists that stays in memory: the codec's model and the directory of
 * blocks. It does not change once open, so threads share it. */
#ifndef PDX_CODEC_CURSOR_LISTS_H
#define PDX_CODEC_CURSOR_LISTS_H

#include "codec/layout/list_summary.h"

struct pdx_block_file;

typedef struct pdx_lists pdx_lists;

/* `file` must outlive the result. Checks everything it loads. */
pdx_lists *pdx_lists_open(struct pdx_block_file *file, const pdx_list_settings *settings,
                          uint32_t documents, const pdx_list_summary *summary, pdx_error *err);
void pdx_lists_close(pdx_lists *lists);
size_t pdx_lists_resident_bytes(const pdx_lists *lists);

#endif
