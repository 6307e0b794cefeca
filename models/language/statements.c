#include "models/language/statements.h"

#include "expint/base/text.h"

enum { FORMAT_VERSION = 1, MOST_STATEMENTS = 2000 };

typedef struct {
    parser *parser;
    model_syntax file;
    const token *space;
} file_parser;

static statement *add_statement(file_parser *f, statement_kind kind, const token *name) {
    workspace *w = f->parser->workspace;
    if (f->file.count == MOST_STATEMENTS)
        refuse_at(w, name->at, "a model may have at most %d statements", MOST_STATEMENTS);
    statement *s = APPEND(w, f->file.statements, f->file.count);
    *s = (statement){.kind = kind, .name = name};
    return s;
}

static bool takes_condition(statement_kind kind) {
    return kind == STATE_PARAMETER || kind == STATE_SOLUTION || kind == STATE_GUIDE ||
           gives_quantity(kind);
}

/* VALUE, VALUE if CONDITION, or VALUE if CONDITION else VALUE */
static void read_value(parser *p, statement *s) {
    const syntax *given = read_sum(p);
    const token *word = take(p, "if");
    const syntax *condition = word ? read_comparison(p) : NULL;
    if (word && take(p, "else")) {
        syntax *choice = SCRATCH(p->workspace, syntax, 1);
        *choice = (syntax){SYNTAX_CHOICE, word, {given, condition, read_sum(p)}, 3};
        given = choice;
    } else if (word && !takes_condition(s->kind)) {
        refuse_next(p, "else and another value");
    } else {
        s->condition = condition;
    }
    s->values[s->count++] = given;
}

static statement *read_assignment(file_parser *f, statement_kind kind, const token *name) {
    statement *s = add_statement(f, kind, name);
    if (!take(f->parser, "="))
        refuse_next(f->parser, "=");
    read_value(f->parser, s);
    return s;
}

/* The tokens from `first` up to the next one, as a single token. */
static const token *joined(const parser *p, const token *first) {
    token *all = SCRATCH(p->workspace, token, 1);
    *all = *first;
    for (const token *t = first + 1; t < p->next; t++) {
        const bool is_apart = t->at.column != t[-1].at.column + (int)strlen(t[-1].text);
        all->text =
            workspace_text(p->workspace, "%.80s%s%s", all->text, is_apart ? " " : "", t->text);
    }
    return all;
}

/* The name of a start may have hyphens, as taylor-green does. Returns the token after it. */
static const token *after_start_name(const token *first) {
    const token *t = first;
    while (t->kind == TOKEN_NAME || (t > first && (t->kind == TOKEN_NUMBER || is(t, "-"))))
        t++;
    return t;
}

static const token *take_start_name(parser *p) {
    const token *first = take_name(p, "the name of a start");
    p->next = after_start_name(first);
    const token *name = joined(p, first);
    if (strchr(name->text, ' ') || strlen(name->text) > LONGEST_NAME)
        refuse_at(p->workspace, name->at,
                  "the name of a start has no spaces, and at most %d letters", LONGEST_NAME);
    return name;
}

/* The NAME of "NAME:", or null if that does not come. */
static const char *take_start_label(parser *p) {
    if (!is(after_start_name(p->next), ":"))
        return NULL;
    const char *name = take_start_name(p)->text;
    take(p, ":");
    return name;
}

/* In velocity(u, v, w), u is a helper for velocity.x, and so on. */
static void read_entry_names(file_parser *f, const token *vector) {
    parser *p = f->parser;
    const size_t declared = f->file.count - 1;
    size_t count = 0;
    do {
        const token *name = take_name(p, "the name of an entry");
        token *direction = SCRATCH(p->workspace, token, 1);
        syntax *entry = SCRATCH(p->workspace, syntax, 2), *whole = entry + 1;
        *direction = (token){.at = name->at, .text = (const char *[]){"x", "y", "z"}[count]};
        *whole = (syntax){.kind = SYNTAX_ATOM, .word = vector};
        *entry = (syntax){SYNTAX_ENTRY, direction, {whole}, 1};
        add_statement(f, STATE_HELPER, name)->values[0] = entry;
        f->file.statements[declared].entry_names[count++] = name->text;
    } while (count < 3 && take(p, ","));
    if (!take(p, ")"))
        refuse_next(p, "')'");
}

static void read_field(file_parser *f, statement_kind kind) {
    const token *name = take_name(f->parser, "a name");
    add_statement(f, kind, name);
    if (declares_vector(kind) && take(f->parser, "("))
        read_entry_names(f, name);
}

static void read_parameter(file_parser *f, statement_kind kind) {
    parser *p = f->parser;
    const token *name = take_name(p, "a name");
    const bool is_of_start = is(name, "initial") && take(p, ".");
    statement *s = read_assignment(f, kind, is_of_start ? take_name(p, "a name") : name);
    s->section = is_of_start ? "initial" : "model";
}

static void read_requirements(file_parser *f, statement_kind kind) {
    const char *start = take_start_label(f->parser);
    do {
        const token *first = f->parser->next;
        const syntax *condition = read_comparison(f->parser);
        statement *s = add_statement(f, kind, joined(f->parser, first));
        s->condition = condition;
        s->start = start;
    } while (take(f->parser, ","));
}

static void read_default(file_parser *f, statement_kind kind) {
    parser *p = f->parser;
    const token *name = take_name(p, "a name");
    if (is(name, "start") && take(p, "=")) {
        if (f->file.default_start)
            refuse_at(p->workspace, name->at, "this default is already given on line %d",
                      f->file.default_start->at.line);
        f->file.default_start = take_start_name(p);
        return;
    }
    statement *s = read_assignment(f, kind, name);
    while (s->count < MOST_OPERANDS && take(p, ","))
        read_value(p, s);
}

static void read_named_value(file_parser *f, statement_kind kind) {
    const char *start = gives_start(kind) ? take_start_label(f->parser) : NULL;
    read_assignment(f, kind, take_name(f->parser, "a name"))->start = start;
}

static void read_column(file_parser *f, statement_kind kind) {
    add_statement(f, kind, take_name(f->parser, "the name of a column"));
}

static void read_guide(file_parser *f, statement_kind kind) {
    read_value(f->parser, add_statement(f, kind, f->parser->next));
}

/* No keyword is reserved: before an = sign it is the name of a helper. */
static const struct {
    const char *word;
    statement_kind kind;
    bool repeats; /* after a comma */
    void (*read)(file_parser *f, statement_kind kind);
} KEYWORDS[] = {{"real", STATE_REAL, true, read_field},
                {"complex", STATE_COMPLEX, true, read_field},
                {"vector", STATE_VECTOR, true, read_field},
                {"solenoidal", STATE_SOLENOIDAL, true, read_field},
                {"zero_mean", STATE_ZERO_MEAN, true, read_field},
                {"parameter", STATE_PARAMETER, true, read_parameter},
                {"require", STATE_REQUIRE, false, read_requirements},
                {"default", STATE_DEFAULT, false, read_default},
                {"start", STATE_START, false, read_named_value},
                {"exact", STATE_EXACT, false, read_named_value},
                {"solution", STATE_SOLUTION, false, read_named_value},
                {"saturation", STATE_SATURATION, false, read_named_value},
                {"quantity", STATE_QUANTITY, false, read_named_value},
                {"conserved", STATE_CONSERVED, false, read_named_value},
                {"picture", STATE_PICTURE, false, read_named_value},
                {"spectrum", STATE_SPECTRUM, true, read_column},
                {"guide", STATE_GUIDE, true, read_guide}};

static void read_after_keyword(file_parser *f, const token *word) {
    for (size_t i = 0; i < XP_COUNT(KEYWORDS); i++) {
        if (is(word, KEYWORDS[i].word)) {
            do
                KEYWORDS[i].read(f, KEYWORDS[i].kind);
            while (KEYWORDS[i].repeats && take(f->parser, ","));
            return;
        }
    }
    const char *nearest = KEYWORDS[0].word;
    for (size_t i = 0; i < XP_COUNT(KEYWORDS); i++)
        if (xp_text_distance(word->text, KEYWORDS[i].word) < xp_text_distance(word->text, nearest))
            nearest = KEYWORDS[i].word;
    if (f->parser->next->kind == TOKEN_NAME)
        refuse_at(f->parser->workspace, word->at, "no statement begins with '%s'%s", word->text,
                  xp_text_hint(word->text, nearest).text);
    refuse_at(f->parser->workspace, word->at,
              "expected a statement such as dt(u) = ..., NAME = ... or real u");
}

static void read_space(file_parser *f, const token *word) {
    parser *p = f->parser;
    if (f->space)
        refuse_at(p->workspace, word->at, "the space is already given on line %d",
                  f->space->at.line);
    f->space = word;
    if (take(p, "shells"))
        return;
    if (!take(p, "periodic"))
        refuse_next(p, "shells, or periodic and the number of dimensions");
    const double dimensions =
        p->next->kind == TOKEN_NUMBER && !p->next->is_imaginary ? p->next->number : 0;
    if (dimensions != 1 && dimensions != 2 && dimensions != 3)
        refuse_next(p, "1, 2 or 3 dimensions");
    f->file.dimensions = (int)p->next++->number;
}

static void read_statement(file_parser *f) {
    parser *p = f->parser;
    const token *word = take_name(p, "a statement");
    if (is(word, "space") && take(p, "=")) {
        read_space(f, word);
    } else if (is(p->next, "=")) {
        read_assignment(f, STATE_HELPER, word);
    } else if (is(word, "dt") && take(p, "(")) {
        const token *name = take_name(p, "the name of a field");
        if (!take(p, ")"))
            refuse_next(
                p, "')': dt is of a whole field, and a second derivative needs a second field");
        read_assignment(f, STATE_DT, name);
    } else if (is(word, "format") && p->next->kind == TOKEN_NUMBER) {
        if (p->next++->number != FORMAT_VERSION)
            refuse_at(p->workspace, word->at, "this version reads format %d", FORMAT_VERSION);
    } else {
        read_after_keyword(f, word);
    }
    read_end(p, "the end of the statement");
    if (f->file.count > 0)
        f->file.statements[f->file.count - 1].ends_line = true;
}

model_syntax statements_read(workspace *w, const char *text) {
    file_parser f = {
        .parser = &(parser){.workspace = w, .next = tokens_read(w, text, TEXT_OF_EQUATIONS, 1)}};
    while (f.parser->next->kind != TOKEN_END)
        read_statement(&f);
    if (!f.space)
        refuse_at(w, (text_place){1, 1},
                  "the space is missing; begin with space = shells, or space = periodic 2");
    return f.file;
}
