/* A small index at test_path("home/i"), the changes that the fault tests make to it, and a way to
 * tell what an index answers. */
#ifndef PDX_TESTS_FAULTS_SCENE_H
#define PDX_TESTS_FAULTS_SCENE_H

#include "io/system.h"
#include "pairdex.h"
#include "support/scratch.h"

typedef enum scene_change {
    SCENE_CREATE, /* where there is no index */
    SCENE_REBUILD,
    SCENE_ADD,
    SCENE_DELETE,
    SCENE_MERGE,
    SCENE_REORDER, /* a build that reorders, where there is an index */
    SCENE_CHANGES
} scene_change;

/* The system calls as they were at the start. */
extern pdx_system scene_system;
extern pairdex_error scene_error;

/* Makes the inputs and the index: two segments with positions, and deletions. From here on nothing
 * is really synced. */
void scene_set(void);
/* After that: makes the first segment a reordered one, with a name order. */
void scene_set_reordered(void);
/* In place of those two: the same, with fields, stored text and so id tables. Asking then also gets
 * documents and snippets. */
void scene_set_stored(void);
/* In place of scene_set: an index of impacts with stored text. */
void scene_set_impacts(void);
const char *scene_path(void);
/* Puts back the index as it was set, or for SCENE_CREATE removes it. */
void scene_reset(scene_change change);
bool scene_apply(scene_change change);

typedef struct scene_answers {
    uint64_t matches; /* a hash of all ids, scores and texts; 0 if there is no index */
    uint64_t blocks;
    int notices;
} scene_answers;

/* The index counts its notices in `answers`. */
pairdex_index *scene_open(const char *path, bool direct, scene_answers *answers);
/* Gets some documents, and hashes their text into `answers`. */
bool scene_get(pairdex_index *index, scene_answers *answers);
/* False if opening or searching fails. */
bool scene_ask(const char *path, bool direct, scene_answers *answers);
/* Asserts that the index is whole or absent, and gives its answers with its number of segments. */
uint64_t scene_state(const char *path);
/* Asserts that nothing but the index's own files is in "home". */
void scene_expect_no_litter(void);
void scene_copy_file(const char *from, const char *to);

#endif
