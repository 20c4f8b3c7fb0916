/* The inner loop of ac-lanes, once for each instruction set.
 *
 * A block is 64 bytes: 32 lanes of 16 bits. `rows` has `count` blocks for each value of one
 * variable. The kernel ORs the rows of the values in `values`, ANDs the result into the blocks
 * of `domains` that `places` names, and sets in `changed[i]` a bit for each lane that shrank.
 */
#include <stdint.h>
#include <string.h>

typedef void (*lanes_kernel)(uint64_t *domains, const int64_t *places, int64_t count,
                             const uint64_t *rows, const uint64_t *values, int64_t words,
                             uint64_t *changed);

#define LANES_INLINE static inline __attribute__((always_inline))

/* Several blocks go through the values together: that loop's end is hard to predict. */
#define LANES_KERNEL(name, target, vector, differing)                                             \
    target LANES_INLINE void name##_group(const int group, uint64_t *domains,                     \
                                          const int64_t *places, int64_t count,                   \
                                          const uint64_t *rows, const uint64_t *values,           \
                                          int64_t words, uint64_t *changed) {                     \
        enum { PARTS = 64 / sizeof(vector) };                                                     \
        vector supported[4 * PARTS];                                                              \
        _Pragma("GCC unroll 16") for (int i = 0; i < group * PARTS; i++)                          \
            supported[i] = (vector){0};                                                           \
        for (int64_t w = 0; w < words; w++)                                                       \
            for (uint64_t left = values[w]; left; left &= left - 1) {                             \
                const vector *row =                                                               \
                    (const vector *)(rows + (64 * w + __builtin_ctzll(left)) * count * 8);        \
                _Pragma("GCC unroll 16") for (int i = 0; i < group * PARTS; i++)                  \
                    supported[i] |= row[i];                                                       \
            }                                                                                     \
        _Pragma("GCC unroll 4") for (int b = 0; b < group; b++) {                                 \
            vector *block = (vector *)(domains + 8 * places[b]);                                  \
            uint64_t lanes = 0;                                                                   \
            _Pragma("GCC unroll 4") for (int i = 0; i < PARTS; i++) {                             \
                vector kept = block[i] & supported[b * PARTS + i];                                \
                lanes |= differing(block[i], kept) << (i * 32 / PARTS);                           \
                block[i] = kept;                                                                  \
            }                                                                                     \
            changed[b] = lanes;                                                                   \
        }                                                                                         \
    }                                                                                             \
    target static void name(uint64_t *domains, const int64_t *places, int64_t count,              \
                            const uint64_t *rows, const uint64_t *values, int64_t words,          \
                            uint64_t *changed) {                                                  \
        for (int64_t b = 0; b < count; b += 4) {                                                  \
            const uint64_t *part = rows + 8 * b;                                                  \
            if (count - b == 1)                                                                   \
                name##_group(1, domains, places + b, count, part, values, words, changed + b);    \
            else if (count - b == 2)                                                              \
                name##_group(2, domains, places + b, count, part, values, words, changed + b);    \
            else if (count - b == 3)                                                              \
                name##_group(3, domains, places + b, count, part, values, words, changed + b);    \
            else                                                                                  \
                name##_group(4, domains, places + b, count, part, values, words, changed + b);    \
        }                                                                                         \
    }

typedef uint16_t lanes8 __attribute__((vector_size(16), may_alias));

LANES_INLINE uint64_t differing_portable(lanes8 before, lanes8 after) {
    lanes8 bits = (lanes8)(before != after) & (lanes8){1, 2, 4, 8, 16, 32, 64, 128};
    uint64_t halves[2];
    memcpy(halves, &bits, sizeof halves);
    uint64_t folded = halves[0] | halves[1];
    folded |= folded >> 32;
    return (folded | folded >> 16) & 0xFF;
}
LANES_KERNEL(narrow_portable, , lanes8, differing_portable)

#ifdef __x86_64__
#include <immintrin.h>
#define LANES_AVX2 __attribute__((target("avx2")))
#define LANES_AVX512 __attribute__((target("avx512f,avx512bw")))

LANES_AVX2 LANES_INLINE uint64_t differing_avx2(__m256i before, __m256i after) {
    __m256i same = _mm256_cmpeq_epi16(before, after);
    __m128i bytes = _mm_packs_epi16(_mm256_castsi256_si128(same), _mm256_extracti128_si256(same, 1));
    return ~_mm_movemask_epi8(bytes) & 0xFFFF;
}
LANES_KERNEL(narrow_avx2, LANES_AVX2, __m256i, differing_avx2)

LANES_AVX512 LANES_INLINE uint64_t differing_avx512(__m512i before, __m512i after) {
    return _mm512_cmpneq_epi16_mask(before, after);
}
LANES_KERNEL(narrow_avx512, LANES_AVX512, __m512i, differing_avx512)
#endif

/* The kernel for vectors of this many bits, or NULL if the processor has none. */
static lanes_kernel kernel_for(int bits) {
#ifdef __x86_64__
    if (bits == 512 && __builtin_cpu_supports("avx512bw")) return narrow_avx512;
    if (bits == 256 && __builtin_cpu_supports("avx2")) return narrow_avx2;
#endif
    return bits == 128 ? narrow_portable : NULL;
}

/* The word that starts at a lane, which need not be aligned. */
LANES_INLINE uint64_t load_word(const uint64_t *blocks, int64_t lane) {
    uint64_t word;
    memcpy(&word, (const uint16_t *)blocks + lane, sizeof word);
    return word;
}

/* Write the bits of `mask` only, since the rest of the word belongs to other variables. */
LANES_INLINE void store_word(uint64_t *blocks, int64_t lane, uint64_t word, uint64_t mask) {
    word = (load_word(blocks, lane) & ~mask) | (word & mask);
    memcpy((uint16_t *)blocks + lane, &word, sizeof word);
}
