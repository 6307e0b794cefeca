/* Cuts a model file or a value into words, and joins the lines that go on. */
#ifndef MODELS_EXPRESSIONS_TOKENS_H
#define MODELS_EXPRESSIONS_TOKENS_H

#include "models/graph/workspace.h"

enum { LONGEST_NAME = 24 };

typedef enum { TOKEN_NAME, TOKEN_NUMBER, TOKEN_SIGN, TOKEN_END_OF_LINE, TOKEN_END } token_kind;

typedef struct {
    token_kind kind;
    text_place at;
    const char *text; /* it is kept */
    double number;
    bool is_imaginary;
} token;

typedef enum { TEXT_OF_EQUATIONS, TEXT_OF_NUMBER } token_source;

/* The last is TOKEN_END, and each statement before it ends with TOKEN_END_OF_LINE. A number has no
 * comments. */
const token *tokens_read(workspace *w, const char *text, token_source source, int first_line);

#endif
