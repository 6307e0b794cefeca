#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/expressions/numbers.h"
#include "src/formats/json.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *argument;
    double re, im;
} phi_value;

typedef struct {
    size_t order, count;
    phi_value *values;
} phi_values;

static void write_json(FILE *out, const void *content) {
    const phi_values *list = content;
    json j = {.out = out};
    json_open(&j, NULL, '[');
    for (size_t i = 0; i < list->count; i++) {
        json_open(&j, NULL, '{');
        json_number(&j, "re", list->values[i].re);
        json_number(&j, "im", list->values[i].im);
        json_close(&j, '}');
    }
    json_close(&j, ']');
}

static void write_lines(FILE *out, const void *content) {
    const phi_values *list = content;
    for (const phi_value *v = list->values; v < list->values + list->count; v++) {
        fprintf(out, "phi_%zu(%s) = %.17g", list->order, v->argument, v->re);
        if (v->im != 0)
            fprintf(out, "%+.17gi", v->im);
        fputc('\n', out);
    }
}

static expint_status execute(invocation *call, expint_error *error) {
    char *cursor = call->options[OPTION_Z];
    if (!call->options[OPTION_K] || !cursor)
        return XP_REFUSE(error, "phi needs --k and --z; see 'expturb phi --help'");
    phi_values list = {0};
    XP_TRY(option_count(OPTION_K, call->options[OPTION_K], 0, EXPINT_MAX_PHI, &list.order, error));
    if (!(list.values = xp_arena_take(&call->arena, strlen(cursor) + 1, sizeof *list.values)))
        return XP_OUT_OF_MEMORY(error, "the values");
    for (char *item; (item = xp_text_item(&cursor, ','));) {
        double complex z = 0;
        double re[EXPINT_MAX_PHI + 1], im[EXPINT_MAX_PHI + 1];
        if (read_complex(item, &z, error) != EXPINT_OK)
            return option_blame(OPTION_Z, error);
        XP_TRY(expint_phi(creal(z), cimag(z), (int)list.order, re, im, error));
        if (!isfinite(re[list.order]) || !isfinite(im[list.order]))
            return XP_FAIL(error, EXPINT_BLOW_UP, "phi_%zu(%.80s) overflows", list.order, item);
        list.values[list.count++] = (phi_value){item, re[list.order], im[list.order]};
    }
    say_result(call, write_json, write_lines, &list);
    return EXPINT_OK;
}

const command phi_command = {
    .name = "phi",
    .summary = "evaluate a phi function",
    .help = "usage: expturb phi --k K --z=LIST\n\n"
            "Prints phi_K(z), where phi_0(z) = e^z and phi_{k+1}(z) = (phi_k(z) - 1/k!) / z.\n\n"
            "  --k K     the order, 0 to 8\n"
            "  --z LIST  real or complex arguments\n\n"
            "example: expturb phi --k 2 --z=-1.5,2i,-3+4i\n",
    .options = TAKES(K) | TAKES(Z),
    .execute = execute};
