/* The largest id and the largest query that a file may hold. The text of a document has no limit.
 */
#ifndef PDX_INPUT_FORMATS_LIMITS_H
#define PDX_INPUT_FORMATS_LIMITS_H

enum {
    PDX_MAX_ID_BYTES = 64 * 1024,
    PDX_MAX_QUERY_BYTES = 1024 * 1024,
};

#endif
