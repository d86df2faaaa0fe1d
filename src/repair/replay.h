/* Applies the rounds that were learned from a sample to other chunks. A chunk goes through all
 * of them while it is in the cache, so that they cost one pass together. */
#ifndef PDX_REPAIR_REPLAY_H
#define PDX_REPAIR_REPLAY_H

#include "repair/learn.h"

/* Freeing a zeroed one is harmless; so is applying it. Threads share it. */
typedef struct pdx_replay {
    pdx_replacer *replacers; /* one for each round, in order */
    uint32_t count;          /* their number */
} pdx_replay;

/* Takes the rules before `cut`. The grammar must outlive the replay. */
bool pdx_replay_create(pdx_replay *replay, const pdx_grammar *grammar, const pdx_rounds *rounds,
                       uint32_t cut, pdx_error *err);
void pdx_replay_free(pdx_replay *replay);
/* Overwrites chunk->packed. */
void pdx_replay_apply(const pdx_replay *replay, pdx_chunk *chunk);

#endif
