#include "models/language/tokens.h"

#include "expint/base/expression.h"
#include "expint/base/machine.h"
#include "expint/base/text.h"

#include <string.h>

enum { LONGEST_NUMBER = 400 };

typedef struct {
    workspace *workspace;
    const char *cursor;
    text_place at;
    token *tokens;
    size_t count;
    int open_brackets;
    bool has_new_line;
    text_place line_end;
} lexer;

/* As typed, and as read. Longer ones come first. */
static const char *const SIGNS[][2] = {
    {"**", "^"},     {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"\u2212", "-"},
    {"\u00b7", "*"}, {"+", "+"},   {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},
    {"<", "<"},      {">", ">"},   {"=", "="},   {"(", "("},   {")", ")"},   {"[", "["},
    {"]", "]"},      {",", ","},   {".", "."},   {":", ":"}};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The bytes of a Latin or Greek letter, or of an underscore; 0 for anything else. */
static size_t letter_bytes(const char *text) {
    const unsigned char first = (unsigned char)text[0], second = first ? (unsigned char)text[1] : 0;
    if ((first == 0xCE && second >= 0x91 && second <= 0xBF) ||
        (first == 0xCF && second >= 0x80 && second <= 0x89))
        return 2;
    return first == '_' || ((first | 0x20) >= 'a' && (first | 0x20) <= 'z');
}

static size_t name_bytes(const char *text) {
    size_t bytes = 0;
    for (size_t more = letter_bytes(text); more > 0;
         more = is_digit(text[bytes]) ? 1 : letter_bytes(text + bytes))
        bytes += more;
    return bytes;
}

static size_t number_bytes(const char *text) {
    size_t bytes = strspn(text, "0123456789");
    if (text[bytes] == '.' && (bytes > 0 || is_digit(text[1])))
        bytes += 1 + strspn(text + bytes + 1, "0123456789");
    if (bytes == 0 || !text[bytes] || !strchr("eEdD", text[bytes]))
        return bytes;
    const size_t digits_at = bytes + 1 + (text[bytes + 1] == '+' || text[bytes + 1] == '-');
    return is_digit(text[digits_at]) ? digits_at + strspn(text + digits_at, "0123456789") : bytes;
}

static void move_on(lexer *l, size_t bytes) {
    for (; bytes > 0; bytes--)
        l->at.column += (*l->cursor++ & 0xC0) != 0x80;
}

static bool is_operator(const token *t) {
    return t->kind == TOKEN_SIGN && strchr("+-*/^<>=!", *t->text);
}

static void end_line(lexer *l) {
    *APPEND(l->workspace, l->tokens, l->count) =
        (token){.kind = TOKEN_END_OF_LINE, .at = l->line_end, .text = "the end of the line"};
}

static void add_token(lexer *l, token next, size_t bytes) {
    const token *last = l->count > 0 ? &l->tokens[l->count - 1] : NULL;
    if (last && l->has_new_line && l->open_brackets <= 0 && !is_operator(&next) &&
        !is_operator(last) && *last->text != ',')
        end_line(l);
    l->has_new_line = false;
    next.at = l->at;
    *APPEND(l->workspace, l->tokens, l->count) = next;
    l->open_brackets +=
        (*next.text == '(' || *next.text == '[') - (*next.text == ')' || *next.text == ']');
    move_on(l, bytes);
    l->line_end = l->at;
}

static void read_number(lexer *l, size_t bytes) {
    workspace *w = l->workspace;
    token next = {.kind = TOKEN_NUMBER, .text = workspace_text(w, "%.*s", (int)bytes, l->cursor)};
    expint_error error;
    if (bytes > LONGEST_NUMBER)
        refuse_at(w, l->at, "this number has over %d digits", LONGEST_NUMBER);
    if (xp_parse_real(next.text, &next.number, &error) != EXPINT_OK)
        refuse_at(w, l->at, "%s", error.message);
    next.is_imaginary = name_bytes(l->cursor + bytes) == 1 && strchr("ij", l->cursor[bytes]);
    add_token(l, next, bytes + next.is_imaginary);
}

static void read_sign(lexer *l) {
    for (size_t i = 0; i < XP_COUNT(SIGNS); i++) {
        if (strncmp(l->cursor, SIGNS[i][0], strlen(SIGNS[i][0])) == 0) {
            add_token(l, (token){.kind = TOKEN_SIGN, .text = SIGNS[i][1]}, strlen(SIGNS[i][0]));
            return;
        }
    }
    int bytes = 1;
    while (bytes < 4 && (l->cursor[bytes] & 0xC0) == 0x80)
        bytes++;
    const char c = *l->cursor;
    refuse_at(l->workspace, l->at, "'%.*s' has no meaning here%s", bytes, l->cursor,
              c == '|'               ? "; write abs(u) or abs2(u)"
              : c == ';' || c == '%' ? "; a statement has a line to itself, and # starts a comment"
                                     : "");
}

const token *tokens_read(workspace *w, const char *text, int first_line) {
    lexer l = {.workspace = w, .cursor = text, .at = {first_line, 1}};
    while (*l.cursor) {
        const size_t name = name_bytes(l.cursor), number = number_bytes(l.cursor);
        if (*l.cursor == '\n') {
            l.cursor++;
            l.at = (text_place){l.at.line + 1, 1};
            l.has_new_line = true;
        } else if (*l.cursor == '#') {
            move_on(&l, strcspn(l.cursor, "\n"));
        } else if (xp_text_space(l.cursor) > 0) {
            move_on(&l, xp_least(xp_text_space(l.cursor), strcspn(l.cursor, "\n")));
        } else if (name > LONGEST_NAME) {
            refuse_at(w, l.at, "a name may have at most %d letters", LONGEST_NAME);
        } else if (name > 0) {
            add_token(&l, (token){.text = workspace_text(w, "%.*s", (int)name, l.cursor)}, name);
        } else if (number > 0) {
            read_number(&l, number);
        } else {
            read_sign(&l);
        }
    }
    if (l.count > 0)
        end_line(&l);
    *APPEND(w, l.tokens, l.count) = (token){.kind = TOKEN_END, .at = l.at, .text = "the end"};
    return l.tokens;
}
