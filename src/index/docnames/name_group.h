/* A *group* of consecutive document names, coded so that one can be read without spelling out
 * those before it.
 *
 * A name is a *stem*, perhaps a decimal *number*, and an *ending* from a table (endings.h).
 * Neighbours with the same stem form a *run*, which stores it once, as front-coded substrings
 * (codec/strings/substrings.h).
 *
 *   name                stem        number   ending
 *   net/tun.c#0         net/tun.c#  0                   a run of two
 *   net/tun.c#2419      net/tun.c#  2419
 *   doc0017.txt         doc         0017     .txt
 *   net/ip.h@6.1-arm    net/ip.h             @6.1-arm
 *
 * Numbers and endings are in arrays that are indexed directly. name_group_writer.c draws the
 * bytes. */
#ifndef PDX_INDEX_DOCNAMES_NAME_GROUP_H
#define PDX_INDEX_DOCNAMES_NAME_GROUP_H

#include "base/ascii.h"
#include "base/bits.h"
#include "index/docnames/name_model.h"

enum {
    PDX_GROUP_MAX_NAMES = 1024,
    PDX_GROUP_MAX_RUNS = 64,
    PDX_NUMBER_MAX_DIGITS = 16, /* any digits before these belong to the stem */
    PDX_GROUP_HEAD_BYTES = 3,   /* of the head, and of the head of the numbers */
    /* A reader's text: the longest stem, number and ending, each written with one wide store. */
    PDX_NAME_TEXT_BYTES = PDX_MAX_CUT_BYTES + PDX_NUMBER_MAX_DIGITS + sizeof(pdx_ending),
};

typedef enum pdx_group_kind {
    PDX_GROUP_PLAIN,     /* the names have no numbers */
    PDX_GROUP_PACKED,    /* their numbers are in an array of fixed width */
    PDX_GROUP_ASCENDING, /* they grow within each run, and are Elias-Fano coded */
    PDX_GROUP_LONG,      /* one name that is too long for a group, and lies elsewhere */
} pdx_group_kind;

/* The widths of the fields of the head, in their order, and then those of the numbers' head. */
enum {
    PDX_HEAD_KIND_BITS = 2,
    PDX_HEAD_RUNS_BITS = 6,
    PDX_HEAD_WIDTH_BITS = 4, /* there are four of these */
    PDX_HEAD_DIGITS_BITS = 4,
    PDX_HEAD_LOW_BITS = 6,
    PDX_HEAD_HIGH_BITS = 9,
};

/* Reads the names of one group, going forward. */
typedef struct pdx_group_reader {
    const pdx_name_model *model;
    pdx_group_kind kind;
    const uint8_t *runs, *endings, *lows, *highs, *codes; /* the group's five arrays */
    uint32_t run_count, high_bytes, code_bytes;           /* the sizes of three of them */
    unsigned kept_bits, added_bits, length_bits;          /* the widths of a run's fields */
    unsigned ending_bits, low_bits;                       /* those of a name's */
    unsigned least_digits;                                /* shorter numbers get leading zeros */
    uint64_t base, slope;                                 /* as name_group_writer.c defines them */

    uint32_t runs_passed;            /* the current run included */
    uint32_t run_start, run_end;     /* the names of the current run */
    uint32_t codes_passed;           /* the codes that those runs have added */
    uint32_t stem_substrings;        /* the size of the current stem in substrings */
    uint32_t stem_bytes;             /* and in bytes, with which `text` begins */
    uint64_t run_base;               /* what the current run's numbers are counted from */
    uint32_t number_end, text_bytes; /* where the number ends in `text`, and where the name does */
    bool counting; /* within a run, each name is the one before with its number raised by 1 */
    uint32_t counter_index; /* the name that follows from `text` in that way, or UINT32_MAX */
    uint32_t high_byte, ones_passed; /* a place in `highs`, and the 1 bits before it */
    /* For each place in a stem, where in `codes` the last run that kept just so many began to add.
     */
    uint16_t starts[PDX_MAX_KEPT_SUBSTRINGS + 1];
    uint8_t text[PDX_NAME_TEXT_BYTES]; /* the last name read */
} pdx_group_reader;

/* The bytes are untrusted, and PDX_BITS_SLACK readable ones follow them. The caller has set
 * `model`, and has seen that the group is not PDX_GROUP_LONG. Returns false if it is malformed. */
bool pdx_group_open(pdx_group_reader *group, const uint8_t *data, size_t size_bytes,
                    uint32_t names);
/* Spells out name `index` in group->text, and returns its size; or SIZE_MAX if the group is
 * malformed. The index is below `names`, and not below that of the call before. */
size_t pdx_group_read(pdx_group_reader *group, uint32_t index);

static inline pdx_group_kind pdx_group_kind_of(const uint8_t *data)
{
    return (pdx_group_kind)pdx_low_bits(data[0], PDX_HEAD_KIND_BITS);
}

#endif
