/* AArch64 with NEON, and its standard calling convention. The encodings are those of the Arm
 * Architecture Reference Manual, part C. Every instruction is one word of four bytes. */
#include "models/kernels/assembler.h"

/* General registers: the fifth and sixth arguments, one for addresses, and the stack pointer. */
enum { LIST_OF_BASES = 4, COUNT = 5, ADDRESS = 16, SP = 31 };

static const uint32_t REGISTER_OF[POINTERS + 1] = {0, 1, 2,  3,  6,  7,
                                                   8, 9, 10, 11, 12, [STACK_POINTER] = SP};

/* A function must preserve the lower halves of v8 to v15, so those are given out last. */
enum { FIRST_PRESERVED = 8, PRESERVED = 8, FREELY_USED = 24 };

static uint32_t vector(int number) {
    return (uint32_t)(number + FIRST_PRESERVED + PRESERVED) % 32;
}

static void put(machine_code *code, uint32_t word) {
    code_put(code, word, 4);
}

/* Most instructions have their registers in these places. */
static void put_three(machine_code *code, uint32_t opcode, uint32_t target, uint32_t first,
                      uint32_t last) {
    put(code, opcode | last << 16 | first << 5 | target);
}

static const uint32_t ADD = 0x91000000, SUBTRACT = 0xD1000000, SUBTRACT_AND_TEST = 0xF1000000,
                      TIMES_4096 = 1 << 22;

/* target = from +- value, for a value below 2^24. */
static void put_sum(machine_code *code, uint32_t opcode, uint32_t target, uint32_t from,
                    uint32_t value) {
    if (value >= 4096) {
        put_three(code, opcode | TIMES_4096 | value / 4096 << 10, target, from, 0);
        from = target;
    }
    if (value % 4096 != 0 || from != target)
        put_three(code, opcode | value % 4096 << 10, target, from, 0);
}

static void set_register(machine_code *code, uint32_t target, uint64_t value) {
    const uint32_t MOVZ = 0xD2800000, MOVK = 0xF2800000;
    for (uint32_t quarter = 0; quarter < 4; quarter++) {
        const uint32_t bits = value >> 16 * quarter & 0xFFFF;
        if (quarter == 0 || bits != 0)
            put(code, (quarter == 0 ? MOVZ : MOVK) | quarter << 21 | bits << 5 | target);
    }
}

/* A load or store has three forms: with an offset of 12 bits in units of its size, with a signed
 * one of 9 bits in bytes, and with one in a register. */
typedef struct {
    uint32_t scaled;
    int32_t size;
} transfer;

static void put_transfer(machine_code *code, transfer kind, int reg, operand at) {
    const uint32_t unscaled = kind.scaled & ~(1U << 24), by_register = unscaled | 0x206800;
    uint32_t base = REGISTER_OF[at.number];
    int32_t offset = at.offset;
    if (offset >= 4096 * kind.size && offset < 1 << 24) {
        put_sum(code, ADD, ADDRESS, base, (uint32_t)(offset / 4096 * 4096));
        base = ADDRESS;
        offset %= 4096;
    }
    if (offset >= 0 && offset < 4096 * kind.size && offset % kind.size == 0) {
        put_three(code, kind.scaled | (uint32_t)(offset / kind.size) << 10, vector(reg), base, 0);
    } else if (offset >= -256 && offset < 256) {
        put_three(code, unscaled | ((uint32_t)offset & 0x1FF) << 12, vector(reg), base, 0);
    } else {
        set_register(code, ADDRESS + 1, (uint64_t)(int64_t)offset);
        put_three(code, by_register, vector(reg), base, ADDRESS + 1);
    }
}

static void load(machine_code *code, int target, operand from) {
    const transfer VECTOR = {0x3DC00000, 16}, SCALAR = {0xFD400000, 8};
    const uint32_t OR = 0x4EA01C00, DUPLICATE = 0x4E080400;
    if (!from.is_memory)
        put_three(code, OR, vector(target), vector(from.number), vector(from.number));
    else
        put_transfer(code, from.is_scalar ? SCALAR : VECTOR, target, from);
    if (from.is_scalar)
        put_three(code, DUPLICATE, vector(target), vector(target), 0);
}

static void store(machine_code *code, int from, operand to) {
    put_transfer(code, (transfer){0x3D800000, 16}, from, to);
}

static void operate(machine_code *code, operation op, int target, int first, operand last) {
    static const uint32_t OPCODES[] = {
        [OP_SQRT] = 0x6EE1F800,     [OP_ADD] = 0x4E60D400,         [OP_SUBTRACT] = 0x4EE0D400,
        [OP_MULTIPLY] = 0x6E60DC00, [OP_DIVIDE] = 0x6E60FC00,      [OP_AND] = 0x4E201C00,
        [OP_LARGER] = 0x4E60F400,   [OP_ADD_PRODUCT] = 0x4E60CC00, [OP_SUB_PRODUCT] = 0x4EE0CC00};
    if (op == OP_SQRT)
        put_three(code, OPCODES[op], vector(target), vector(last.number), 0);
    else
        put_three(code, OPCODES[op], vector(target), vector(first), vector(last.number));
}

static void align(machine_code *code, int target, int low, int high, int lanes) {
    const uint32_t EXTRACT = 0x6E000000;
    put_three(code, EXTRACT | (uint32_t)(8 * lanes) << 11, vector(target), vector(low),
              vector(high));
}

/* They lie in pairs, above the body's part of the stack. */
static void move_preserved(machine_code *code, const function_frame *frame, uint32_t opcode) {
    for (int i = 0; i < frame->registers - FREELY_USED; i += 2) {
        const uint32_t first = vector(FREELY_USED + i);
        put_three(code, opcode | (uint32_t)i << 15 | (first + 1) << 10, first, SP, 0);
    }
}

static uint32_t preserved_bytes(const function_frame *frame) {
    return frame->registers > FREELY_USED ? 8 * PRESERVED : 0;
}

static void enter(machine_code *code, const function_frame *frame) {
    const uint32_t CALL_TARGET = 0xD503245F, STORE_PAIR = 0x6D000000, LOAD_POINTER = 0xF9400000;
    put(code, CALL_TARGET);
    put_sum(code, SUBTRACT, SP, SP, preserved_bytes(frame));
    move_preserved(code, frame, STORE_PAIR);
    put_sum(code, SUBTRACT, SP, SP, (uint32_t)frame->stack_bytes);
    for (size_t i = PASSED_POINTERS; i < frame->pointers; i++) {
        if (frame->base_of[i] == BASE_POOL)
            set_register(code, REGISTER_OF[i], (uintptr_t)frame->pool);
        else
            put_three(code, LOAD_POINTER | (uint32_t)frame->base_of[i] << 10, REGISTER_OF[i],
                      LIST_OF_BASES, 0);
    }
}

static void leave(machine_code *code, const function_frame *frame, size_t body) {
    const uint32_t BRANCH_IF_GREATER = 0x5400000C, LOAD_PAIR = 0x6D400000, RETURN = 0xD65F03C0,
                   lanes = (uint32_t)code->lanes;
    for (size_t i = 0; i < frame->pointers; i++)
        if (frame->moving >> i & 1)
            put_sum(code, ADD, REGISTER_OF[i], REGISTER_OF[i], 8 * lanes);
    if (frame->moving) {
        put_sum(code, SUBTRACT_AND_TEST, COUNT, COUNT, lanes);
        put(code, BRANCH_IF_GREATER | (uint32_t)((body - code->count) / 4 & 0x7FFFF) << 5);
    }
    put_sum(code, ADD, SP, SP, (uint32_t)frame->stack_bytes);
    move_preserved(code, frame, LOAD_PAIR);
    put_sum(code, ADD, SP, SP, preserved_bytes(frame));
    put(code, RETURN);
}

const assembler NEON_ASSEMBLER = {"neon",
                                  .lanes = 2,
                                  .registers = FREELY_USED + PRESERVED,
                                  .longest_loop = 1000000,
                                  .load = load,
                                  .store = store,
                                  .operate = operate,
                                  .align = align,
                                  .enter = enter,
                                  .leave = leave};
