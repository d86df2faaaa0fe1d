/* The grammar of the tokens of Lucene's StandardTokenizer, as two automata that read the same
 * characters side by side: one for words and one for emoji. A token is the longest text that
 * either accepts. */
#ifndef PDX_ANALYSIS_WORD_RULES_H
#define PDX_ANALYSIS_WORD_RULES_H

#include "analysis/anserini/word_classes.h"

/* Both automata number their states alike. */
enum {
    PDX_RULE_DEAD,                 /* nothing that begins with the text so far is a token */
    PDX_RULE_START,                /* before the first character */
    PDX_RULE_FIRST_ACCEPTING = 10, /* in this state and all later ones, the text is a token */
    PDX_RULE_STATES = 22,
};

/* The state after a character of each class, in each state. */
extern const uint8_t pdx_word_rules[PDX_RULE_STATES][PDX_WORD_CLASSES];
extern const uint8_t pdx_emoji_rules[PDX_RULE_STATES][PDX_EMOJI_CLASSES];

#endif
