#include "models/kernels/interpreter.h"

enum { LONGEST_BLOCK = 128, MOST_SLOTS = SLOT_DOUBLES / 8 };

static address in_memory(const instruction *at, pitches pitch) {
    return (address){at->base, (ptrdiff_t)((size_t)at->plane * pitch.of[at->base]) + at->shift};
}

/* For each value, the last instruction that reads it, or 0 if none does. */
static int *last_uses(workspace *w, const bytecode *p) {
    int *last = SCRATCH(w, int, p->count);
    for (size_t i = 0; i < p->count; i++)
        for (int j = 0; j < 3; j++)
            if (p->code[i].operands[j] != NO_VALUE)
                last[p->code[i].operands[j]] = (int)i;
    return last;
}

/* Gives each value a home. A slot serves again once its value has been read for the last time, and
 * a value that is only stored goes straight to its array. Offsets into the slots count whole slots.
 * Returns how many are needed. */
static size_t lay_out(workspace *w, const bytecode *p, pitches pitch, interpreted *code) {
    const int *last_use = last_uses(w, p);
    address *homes = SCRATCH(w, address, p->count);
    ptrdiff_t *idle = SCRATCH(w, ptrdiff_t, p->count);
    size_t idle_count = 0;
    for (size_t i = 0; i < p->count; i++) {
        if (p->code[i].op == OP_UNIFORM) {
            homes[i] = (address){BASE_SLOTS, (ptrdiff_t)code->uniform_count};
            code->uniforms[code->uniform_count++] = (size_t)p->code[i].plane;
        } else if (p->code[i].op == OP_STREAM) {
            homes[i] = in_memory(&p->code[i], pitch);
        }
    }
    size_t slots = code->uniform_count;
    for (int i = 0; i < (int)p->count; i++) {
        const instruction *at = &p->code[i];
        if (is_reading(at))
            continue;
        interpreted_step *step = &code->steps[code->count++];
        step->op = at->op;
        for (int j = 0; j < 3; j++) {
            const int value = at->operands[j] == NO_VALUE ? at->operands[0] : at->operands[j];
            step->in[j] = homes[value];
            const bool is_repeat =
                (j > 0 && value == at->operands[0]) || (j > 1 && value == at->operands[1]);
            if (last_use[value] == i && !is_reading(&p->code[value]) && !is_repeat)
                idle[idle_count++] = homes[value].offset;
        }
        if (at->op == OP_STORE)
            step->out = in_memory(at, pitch);
        else if (last_use[i] == i + 1 && at[1].op == OP_STORE)
            step->out = in_memory(&p->code[++i], pitch);
        else
            step->out = homes[i] =
                (address){BASE_SLOTS, idle_count > 0 ? idle[--idle_count] : (ptrdiff_t)slots++};
    }
    return slots;
}

/* Once the block is known, offsets into the slots can count doubles. */
static void settle(interpreted *code, address *a) {
    if (a->base == BASE_SLOTS)
        a->offset *= (ptrdiff_t)code->block;
    else
        code->bases |= 1U << a->base;
}

const interpreted *interpreter_prepare(workspace *w, const bytecode *p, pitches pitch) {
    interpreted *code = KEPT(w, interpreted, 1);
    *code = (interpreted){.kernels = XP_PICK_VARIANT(interpreter_kernels),
                          .steps = KEPT(w, interpreted_step, p->count),
                          .uniforms = KEPT(w, size_t, p->pool_count)};
    const size_t slots = lay_out(w, p, pitch, code);
    if (slots > MOST_SLOTS)
        refuse_at(w, w->at, "the equations are too large: they hold over %d values at once",
                  MOST_SLOTS);
    code->block = xp_least(LONGEST_BLOCK, MOST_SLOTS / (slots > 0 ? slots : 1) * 8);
    for (interpreted_step *step = code->steps; step < code->steps + code->count; step++) {
        settle(code, &step->out);
        for (int j = 0; j < 3; j++)
            settle(code, &step->in[j]);
    }
    return code;
}
