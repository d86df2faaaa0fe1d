/* Codes a unit as copies from its base, with the bytes between them as they are:
 *
 *     delta  | DELTA | places back to the base | its number | edit | edit | ...
 *     edit   | size | so many bytes | start of a copy | its size, or 0 for the rest of the base |
 *
 * The last edit may lack the copy. A copy's start counts from the end of the copy before, as twice
 * the step forward or 1 less than twice the step back. A number takes 6 bits a byte, low bits
 * first, with 0x40 set on all bytes but the last, so that none looks like a mark. */
#ifndef PDX_INDEX_STORE_DELTA_H
#define PDX_INDEX_STORE_DELTA_H

#include "base/bytes.h"
#include "index/store/text_format.h"

/* A plain unit, without its last marks. */
typedef struct pdx_unit {
    uint64_t key;
    pdx_bytes bytes;
} pdx_unit;

enum { PDX_DELTA_SLOTS = 8192 };

/* The encoder's scratch memory: places in the base, by the hash of the bytes there. */
typedef struct pdx_delta_table {
    uint16_t slots[PDX_DELTA_SLOTS];
} pdx_delta_table;

/* Returns the size of the delta, or 0 if it might not fit in `room_bytes`. */
size_t pdx_delta_encode(pdx_delta_table *table, pdx_unit base, pdx_unit unit, uint8_t *out,
                        size_t room_bytes);

/* Reads up to the first edit, and returns the key of the base. It sets `bad` unless that comes
 * before `key`, the unit's own. */
uint64_t pdx_delta_base(pdx_scan *delta, uint64_t key);
/* Reads the edits, and returns the size of the unit. `out` has room for PDX_UNIT_BYTES. */
size_t pdx_delta_apply(pdx_scan *delta, pdx_bytes base, uint8_t *out);

#endif
