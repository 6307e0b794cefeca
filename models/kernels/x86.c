/* x86-64 with AVX2 or AVX-512, and the System V calling convention. The encodings are those of
 * Intel's Software Developer's Manual, volume 2, chapter 2. */
#include "models/kernels/assembler.h"

/* As the processor numbers them. */
enum { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14 };

/* The fifth and sixth arguments. */
enum { LIST_OF_BASES = R8, COUNT = R9 };

static const int16_t REGISTER_OF[POINTERS + 1] = {RDI, RSI, RDX, RCX, RAX, R10,
                                                  R11, RBX, R12, R13, R14, [STACK_POINTER] = RSP};

enum { MAP_0F = 1, MAP_0F38, MAP_0F3A, PREFIX_66 = 1, REX_W = 0x48 };

typedef struct {
    int map, opcode;
    bool is_wide_in_vex;
} encoding;

static inline void put(machine_code *code, int byte) {
    code_put(code, (uint64_t)byte, 1);
}

static inline void put_each(machine_code *code, const int *bytes, size_t count) {
    unsigned char *at = code_extend(code, count);
    for (size_t i = 0; i < count; i++)
        at[i] = (unsigned char)bytes[i];
}

/* The ModRM byte and its offset. An offset of one byte counts in units of 2^unit_bits. */
static inline void put_operands(machine_code *code, int reg, operand last, int unit_bits) {
    enum { SHORT_OFFSET = 1, LONG_OFFSET = 2, IN_REGISTER = 3 };
    const int32_t units = last.offset / (1 << unit_bits);
    const bool is_short =
        units * (1 << unit_bits) == last.offset && units >= INT8_MIN && units <= INT8_MAX;
    const int in_memory = is_short ? SHORT_OFFSET : LONG_OFFSET;
    put(code, (last.is_memory ? in_memory : IN_REGISTER) << 6 | (reg & 7) << 3 | (last.number & 7));
    if (!last.is_memory)
        return;
    if ((last.number & 7) == RSP)
        put(code, 0x24); /* no index */
    if (is_short)
        put(code, units & 0xFF);
    else
        code_put(code, (uint32_t)last.offset, 4);
}

static int inverted_bit(int number, int bit) {
    return ~number >> bit & 1;
}

/* Eight lanes take the EVEX prefix, and four the VEX prefix of three bytes. */
static void put_vector(machine_code *code, encoding e, int target, int first, operand last,
                       bool broadcasts) {
    if (last.is_memory)
        last.number = REGISTER_OF[last.number];
    const int extensions = inverted_bit(target, 3) << 7 | inverted_bit(last.number, 4) << 6 |
                           inverted_bit(last.number, 3) << 5,
              source = (~first & 15) << 3 | 1 << 2 | PREFIX_66;
    if (code->lanes == 4) {
        const int bytes[] = {0xC4, extensions | e.map, e.is_wide_in_vex << 7 | source, e.opcode};
        put_each(code, bytes, XP_COUNT(bytes));
        put_operands(code, target, last, 0);
        return;
    }
    const int bytes[] = {0x62, extensions | inverted_bit(target, 4) << 4 | e.map, 1 << 7 | source,
                         2 << 5 | broadcasts << 4 | inverted_bit(first, 4) << 3, e.opcode};
    put_each(code, bytes, XP_COUNT(bytes));
    if (last.is_scalar)
        put_operands(code, target, last, 3);
    else
        put_operands(code, target, last, 6);
}

static void load(machine_code *code, int target, operand from) {
    static const encoding VMOVUPD = {MAP_0F, 0x10, false}, VBROADCASTSD = {MAP_0F38, 0x19, false};
    put_vector(code, from.is_scalar ? VBROADCASTSD : VMOVUPD, target, 0, from, false);
}

static void store(machine_code *code, int from, operand to) {
    put_vector(code, (encoding){MAP_0F, 0x11, false}, from, 0, to, false);
}

static void operate(machine_code *code, operation op, int target, int first, operand last) {
    static const encoding ENCODINGS[] = {
        [OP_SQRT] = {MAP_0F, 0x51, false},        [OP_ADD] = {MAP_0F, 0x58, false},
        [OP_SUBTRACT] = {MAP_0F, 0x5C, false},    [OP_MULTIPLY] = {MAP_0F, 0x59, false},
        [OP_DIVIDE] = {MAP_0F, 0x5E, false},      [OP_AND] = {MAP_0F, 0x54, false},
        [OP_LARGER] = {MAP_0F, 0x5F, false},      [OP_ADD_PRODUCT] = {MAP_0F38, 0xB8, true},
        [OP_SUB_PRODUCT] = {MAP_0F38, 0xBC, true}};
    put_vector(code, ENCODINGS[op], target, first, last, last.is_scalar);
}

static void fuse_into_factor(machine_code *code, operation op, int target, int first,
                             operand last) {
    const encoding fused = {MAP_0F38, op == OP_ADD_PRODUCT ? 0xA8 : 0xAC, true};
    put_vector(code, fused, target, first, last, last.is_scalar);
}

static void align(machine_code *code, int target, int low, int high, int lanes) {
    static const encoding VALIGNQ = {MAP_0F3A, 0x03, false}, VPERM2F128 = {MAP_0F3A, 0x06, false},
                          VSHUFPD = {MAP_0F, 0xC6, false};
    enum { MIDDLE_HALVES = 0x21, MIDDLE_OF_EACH_HALF = 0x05 };
    if (code->lanes == 8) {
        put_vector(code, VALIGNQ, target, high, vector_register(low), false);
        put(code, lanes);
    } else {
        put_vector(code, lanes == 2 ? VPERM2F128 : VSHUFPD, target, low, vector_register(high),
                   false);
        put(code, lanes == 2 ? MIDDLE_HALVES : MIDDLE_OF_EACH_HALF);
    }
}

static void put_general(machine_code *code, int opcode, int reg, operand last) {
    put(code, REX_W | (reg >> 3) << 2 | last.number >> 3);
    put(code, opcode);
    put_operands(code, reg, last, 0);
}

enum { GENERAL_ADD = 0, GENERAL_AND = 4, MOVE = 0x8B };

static void put_arithmetic(machine_code *code, int kind, int16_t target, int32_t value) {
    put_general(code, 0x81, kind, (operand){.number = target});
    code_put(code, (uint32_t)value, 4);
}

/* Only the registers that a function must preserve. */
static void put_on_stack(machine_code *code, bool pushes, int r) {
    if (r != RBX && r != RBP && r < R12)
        return;
    if (r >> 3) /* the fourth bit of its number goes into a prefix */
        put(code, 0x41);
    put(code, (pushes ? 0x50 : 0x58) + (r & 7));
}

static void enter(machine_code *code, const function_frame *frame) {
    code_put(code, 0xFA1E0FF3, 4); /* endbr64 */
    for (size_t i = 0; i < frame->pointers; i++)
        put_on_stack(code, true, REGISTER_OF[i]);
    put_on_stack(code, true, RBP);
    put_general(code, MOVE, RBP, (operand){.number = RSP});
    if (frame->stack_bytes > 0) {
        put_arithmetic(code, GENERAL_ADD, RSP, -frame->stack_bytes);
        put_arithmetic(code, GENERAL_AND, RSP, -64);
    }
    for (size_t i = PASSED_POINTERS; i < frame->pointers; i++) {
        const int target = REGISTER_OF[i];
        if (frame->base_of[i] == BASE_POOL) {
            put(code, REX_W | target >> 3);
            put(code, 0xB8 + (target & 7));
            code_put(code, (uintptr_t)frame->pool, 8);
        } else {
            put_general(code, MOVE, target,
                        (operand){8 * frame->base_of[i], LIST_OF_BASES, .is_memory = true});
        }
    }
}

static void leave(machine_code *code, const function_frame *frame, size_t body) {
    for (size_t i = 0; i < frame->pointers; i++)
        if (frame->moving >> i & 1)
            put_arithmetic(code, GENERAL_ADD, REGISTER_OF[i], 8 * code->lanes);
    if (frame->moving) {
        put_arithmetic(code, GENERAL_ADD, COUNT, -code->lanes);
        code_put(code, 0x8F0F, 2); /* jg */
        code_put(code, body - (code->count + 4), 4);
    }
    code_put(code, 0x77F8C5, 3); /* vzeroupper */
    put(code, 0xC9);             /* leave */
    for (size_t i = frame->pointers; i-- > 0;)
        put_on_stack(code, false, REGISTER_OF[i]);
    put(code, 0xC3); /* ret */
}

#define EITHER_WIDTH                                                                               \
    .reads_vectors = true, .longest_loop = INT32_MAX, .load = load, .store = store,                \
    .operate = operate, .fuse_into_factor = fuse_into_factor, .align = align, .enter = enter,      \
    .leave = leave

const assembler AVX2_ASSEMBLER = {"avx2", .lanes = 4, .registers = 16, EITHER_WIDTH};
const assembler AVX512_ASSEMBLER = {"avx512", .lanes = 8, .registers = 32, .reads_scalars = true,
                                    EITHER_WIDTH};
