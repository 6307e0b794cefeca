/* Arrays with gaps, against their own index formula. */
#include "models/support/layout.h"
#include "tests/support/checks.h"

enum { WORDS_IN_BLOCK = 2000 };

TEST(an_array_is_packed_in_order_and_comes_back_to_its_places) {
    random_stream stream = random_start(11, 0);
    for (int trial = 0; trial < 200; trial++) {
        size_t counts[] = {1, 1, 1}, pitches[] = {0, 0, 0}, reach = 1;
        array_layout layout = layout_of_word(random_bits(&stream) % 9);
        for (int d = 2; d >= 3 - trial % 4; d--) {
            counts[d] = random_bits(&stream) % 6;
            pitches[d] = reach + random_bits(&stream) % 3;
            reach = pitches[d] * (counts[d] + 1);
            layout = layout_repeat(counts[d], pitches[d], layout);
        }
        uint64_t block[WORDS_IN_BLOCK], packed[WORDS_IN_BLOCK], back[WORDS_IN_BLOCK] = {0};
        for (size_t i = 0; i < WORDS_IN_BLOCK; i++)
            block[i] = i + 1;
        layout_copy(packed, layout_packed(layout), block, layout);
        layout_copy(back, layout, packed, layout_packed(layout));
        assert_int_equal(layout_entries(layout), counts[0] * counts[1] * counts[2]);
        for (size_t n = 0; n < layout_entries(layout); n++) {
            const size_t at = layout.first + n / counts[2] / counts[1] * pitches[0] +
                              n / counts[2] % counts[1] * pitches[1] + n % counts[2] * pitches[2];
            assert_true(packed[n] == at + 1 && back[at] == at + 1);
            back[at] = 0;
        }
        assert_memory_equal(back, (uint64_t[WORDS_IN_BLOCK]){0}, sizeof back);
    }
}

RUN_TESTS(CASE(an_array_is_packed_in_order_and_comes_back_to_its_places))
