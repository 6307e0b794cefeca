/* The encodings are those of Intel's Software Developer's Manual, volume 2, chapter 2. */
#include "models/kernels/x86.h"

enum { MAP_0F = 1, MAP_0F38, MAP_0F3A, PREFIX_66 = 1, REX_W = 0x48 };

typedef struct {
    int map, opcode;
    bool is_wide_in_vex;
} encoding;

static void put(x86_code *code, int byte) {
    *APPEND(code->workspace, code->bytes, code->count) = (unsigned char)byte;
}

static void put_number(x86_code *code, uint64_t value, int bytes) {
    for (int i = 0; i < bytes; i++)
        put(code, (int)(value >> 8 * i & 0xFF));
}

/* The ModRM byte and its offset. An offset of one byte counts in these units. */
static void put_operands(x86_code *code, int reg, x86_operand last, int unit) {
    enum { SHORT_OFFSET = 1, LONG_OFFSET = 2, IN_REGISTER = 3 };
    const bool is_short =
        last.offset % unit == 0 && last.offset / unit >= INT8_MIN && last.offset / unit <= INT8_MAX;
    const int in_memory = is_short ? SHORT_OFFSET : LONG_OFFSET;
    put(code, (last.is_memory ? in_memory : IN_REGISTER) << 6 | (reg & 7) << 3 | (last.number & 7));
    if (!last.is_memory)
        return;
    if ((last.number & 7) == RSP)
        put(code, 0x24); /* no index */
    put_number(code, (uint32_t)(is_short ? last.offset / unit : last.offset), is_short ? 1 : 4);
}

static int inverted_bit(int number, int bit) {
    return ~number >> bit & 1;
}

/* Eight lanes take the EVEX prefix, and four the VEX prefix of three bytes. */
static void put_vector(x86_code *code, encoding e, int target, int first, x86_operand last,
                       bool broadcasts) {
    const int extensions = inverted_bit(target, 3) << 7 | inverted_bit(last.number, 4) << 6 |
                           inverted_bit(last.number, 3) << 5,
              source = (~first & 15) << 3 | 1 << 2 | PREFIX_66;
    if (code->lanes == 8) {
        put(code, 0x62);
        put(code, extensions | inverted_bit(target, 4) << 4 | e.map);
        put(code, 1 << 7 | source);
        put(code, 2 << 5 | broadcasts << 4 | inverted_bit(first, 4) << 3);
    } else {
        put(code, 0xC4);
        put(code, extensions | e.map);
        put(code, e.is_wide_in_vex << 7 | source);
    }
    put(code, e.opcode);
    const int operand_bytes = last.is_scalar ? 8 : 64;
    put_operands(code, target, last, code->lanes == 8 ? operand_bytes : 1);
}

void x86_load(x86_code *code, int target, x86_operand from) {
    static const encoding VMOVUPD = {MAP_0F, 0x10, false}, VBROADCASTSD = {MAP_0F38, 0x19, false};
    put_vector(code, from.is_scalar ? VBROADCASTSD : VMOVUPD, target, 0, from, false);
}

void x86_vector(x86_code *code, operation op, int target, int first, x86_operand last) {
    static const encoding ENCODINGS[] = {
        [OP_STORE] = {MAP_0F, 0x11, false},        [OP_SQRT] = {MAP_0F, 0x51, false},
        [OP_ADD] = {MAP_0F, 0x58, false},          [OP_SUBTRACT] = {MAP_0F, 0x5C, false},
        [OP_MULTIPLY] = {MAP_0F, 0x59, false},     [OP_DIVIDE] = {MAP_0F, 0x5E, false},
        [OP_AND] = {MAP_0F, 0x54, false},          [OP_LARGER] = {MAP_0F, 0x5F, false},
        [OP_ADD_PRODUCT] = {MAP_0F38, 0xB8, true}, [OP_SUB_PRODUCT] = {MAP_0F38, 0xBC, true}};
    put_vector(code, ENCODINGS[op], target, first, last, last.is_scalar);
}

void x86_fuse_into_factor(x86_code *code, operation op, int target, int first, x86_operand last) {
    const encoding fused = {MAP_0F38, op == OP_ADD_PRODUCT ? 0xA8 : 0xAC, true};
    put_vector(code, fused, target, first, last, last.is_scalar);
}

void x86_align(x86_code *code, int target, int low, int high, int lanes) {
    static const encoding VALIGNQ = {MAP_0F3A, 0x03, false}, VPERM2F128 = {MAP_0F3A, 0x06, false},
                          VSHUFPD = {MAP_0F, 0xC6, false};
    enum { MIDDLE_HALVES = 0x21, MIDDLE_OF_EACH_HALF = 0x05 };
    if (code->lanes == 8) {
        put_vector(code, VALIGNQ, target, high, (x86_operand){.number = low}, false);
        put(code, lanes);
    } else {
        put_vector(code, lanes == 2 ? VPERM2F128 : VSHUFPD, target, low,
                   (x86_operand){.number = high}, false);
        put(code, lanes == 2 ? MIDDLE_HALVES : MIDDLE_OF_EACH_HALF);
    }
}

static void put_general(x86_code *code, int opcode, int reg, x86_operand last) {
    put(code, REX_W | (reg >> 3) << 2 | last.number >> 3);
    put(code, opcode);
    put_operands(code, reg, last, 1);
}

enum { GENERAL_ADD = 0, GENERAL_AND = 4 };

static void put_arithmetic(x86_code *code, int kind, x86_register target, int32_t value) {
    put_general(code, 0x81, kind, (x86_operand){.number = (int)target});
    put_number(code, (uint32_t)value, 4);
}

void x86_add(x86_code *code, x86_register target, int32_t value) {
    put_arithmetic(code, GENERAL_ADD, target, value);
}

static bool is_saved_by_callee(x86_register r) {
    return r == RBX || r == RBP || r == R12 || r == R13 || r == R14 || r == R15;
}

static void put_on_stack(x86_code *code, bool pushes, x86_register r) {
    if (!is_saved_by_callee(r))
        return;
    if (r >> 3) /* the fourth bit of its number goes into a prefix */
        put(code, 0x41);
    put(code, (pushes ? 0x50 : 0x58) + ((int)r & 7));
}

void x86_enter(x86_code *code, const x86_register *used, size_t count, int32_t frame_bytes) {
    put_number(code, 0xFA1E0FF3, 4); /* endbr64 */
    for (size_t i = 0; i < count; i++)
        put_on_stack(code, true, used[i]);
    put_on_stack(code, true, RBP);
    put_general(code, 0x8B, RBP, (x86_operand){.number = RSP}); /* mov */
    if (frame_bytes > 0) {
        x86_add(code, RSP, -frame_bytes);
        put_arithmetic(code, GENERAL_AND, RSP, -64);
    }
}

void x86_leave(x86_code *code, const x86_register *used, size_t count) {
    put_number(code, 0x77F8C5, 3); /* vzeroupper */
    put(code, 0xC9);               /* leave */
    while (count > 0)
        put_on_stack(code, false, used[--count]);
    put(code, 0xC3); /* ret */
}

void x86_load_pointer(x86_code *code, x86_register target, x86_register from, int32_t offset) {
    put_general(code, 0x8B, (int)target, (x86_operand){(int)from, true, false, offset});
}

void x86_set_pointer(x86_code *code, x86_register target, const void *value) {
    put(code, REX_W | (int)target >> 3);
    put(code, 0xB8 + ((int)target & 7));
    put_number(code, (uintptr_t)value, 8);
}

void x86_repeat_from(x86_code *code, size_t start) {
    put_number(code, 0x8F0F, 2); /* jg */
    put_number(code, start - (code->count + 4), 4);
}

void x86_append(x86_code *code, const x86_code *more) {
    for (size_t i = 0; i < more->count; i++)
        put(code, more->bytes[i]);
}
