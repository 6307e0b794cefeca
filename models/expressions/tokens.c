#include "models/expressions/tokens.h"

#include "expint/base/expression.h"
#include "expint/base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    workspace *workspace;
    token_source source;
    const char *cursor;
    text_place at;
    token *tokens;
    size_t count;
    int open_brackets;
    text_place line_end;
} lexer;

/* As typed, and as read. Longer ones come first. */
static const char *const SIGNS[][2] = {
    {"**", "^"},     {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"\u2212", "-"},
    {"\u00b7", "*"}, {"+", "+"},   {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},
    {"<", "<"},      {">", ">"},   {"=", "="},   {"(", "("},   {")", ")"},   {"[", "["},
    {"]", "]"},      {",", ","},   {".", "."},   {":", ":"}};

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
         more = isdigit((unsigned char)text[bytes]) ? 1 : letter_bytes(text + bytes))
        bytes += more;
    return bytes;
}

static const char *keep_word(const lexer *l, size_t bytes) {
    return memcpy(KEPT(l->workspace, char, bytes + 1), l->cursor, bytes);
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
    if (last && l->at.line > last->at.line && l->open_brackets <= 0 && !is_operator(&next) &&
        !is_operator(last) && *last->text != ',')
        end_line(l);
    next.at = l->at;
    *APPEND(l->workspace, l->tokens, l->count) = next;
    l->open_brackets +=
        (*next.text == '(' || *next.text == '[') - (*next.text == ')' || *next.text == ']');
    move_on(l, bytes);
    l->line_end = l->at;
}

/* In equations 2^3i is 2^(3i). In a number the i of an exponent or a divisor is a factor of its
 * own, as pi would be. */
static bool may_be_imaginary(const lexer *l) {
    size_t before = l->count;
    while (before > 0 && strchr("+-", *l->tokens[before - 1].text))
        before--;
    return l->source == TEXT_OF_EQUATIONS || before == 0 ||
           !strchr("^/", *l->tokens[before - 1].text);
}

static void read_number(lexer *l, size_t bytes, double number) {
    if (isnan(number))
        refuse_at(l->workspace, l->at, "this number has over 400 digits");
    const token next = {.kind = TOKEN_NUMBER,
                        .text = keep_word(l, bytes),
                        .number = number,
                        .is_imaginary = name_bytes(l->cursor + bytes) == 1 &&
                                        strchr("ij", l->cursor[bytes]) && may_be_imaginary(l)};
    add_token(l, next, bytes + next.is_imaginary);
}

/* NumPy 2 prints a scalar as a call of its type, whose name is then one word. */
static size_t word_bytes(const char *text) {
    const bool is_type = *text == 'n' && (strncmp(text, "np.float64(", 11) == 0 ||
                                          strncmp(text, "np.complex128(", 14) == 0);
    return is_type ? strcspn(text, "(") : name_bytes(text);
}

static void read_sign(lexer *l) {
    for (size_t i = 0; i < XP_COUNT(SIGNS); i++) {
        if (*l->cursor == *SIGNS[i][0] &&
            strncmp(l->cursor, SIGNS[i][0], strlen(SIGNS[i][0])) == 0) {
            add_token(l, (token){.kind = TOKEN_SIGN, .text = SIGNS[i][1]}, strlen(SIGNS[i][0]));
            return;
        }
    }
    int bytes = 1;
    while (bytes < 4 && (l->cursor[bytes] & 0xC0) == 0x80)
        bytes++;
    const char *advice = *l->cursor == '|' ? "; write abs(u) or abs2(u)" : "";
    if (l->source == TEXT_OF_EQUATIONS && strchr(";%", *l->cursor))
        advice = "; a statement has a line to itself, and # starts a comment";
    refuse_at(l->workspace, l->at, "'%.*s' has no meaning here%s", bytes, l->cursor, advice);
}

const token *tokens_read(workspace *w, const char *text, token_source source, int first_line) {
    lexer l = {.workspace = w, .source = source, .cursor = text, .at = {first_line, 1}};
    while (*l.cursor) {
        double number = 0;
        const size_t name = word_bytes(l.cursor), digits = xp_read_decimal(l.cursor, &number);
        if (*l.cursor == '\n') {
            l.cursor++;
            l.at = (text_place){l.at.line + 1, 1};
        } else if (*l.cursor == '#' && source == TEXT_OF_EQUATIONS) {
            move_on(&l, strcspn(l.cursor, "\n"));
        } else if (xp_text_space(l.cursor) > 0) {
            move_on(&l, xp_text_space(l.cursor));
        } else if (name > LONGEST_NAME) {
            refuse_at(w, l.at, "a name may have at most %d letters", LONGEST_NAME);
        } else if (name > 0) {
            add_token(&l, (token){.text = keep_word(&l, name)}, name);
        } else if (digits > 0) {
            read_number(&l, digits, number);
        } else {
            read_sign(&l);
        }
    }
    if (l.count > 0)
        end_line(&l);
    *APPEND(w, l.tokens, l.count) = (token){.kind = TOKEN_END, .at = l.at, .text = "the end"};
    return l.tokens;
}
