/* @TITLE.

   FEWADDS_NAME(length, x, y) applies the matrix at each of `length` places: x has a buffer for each column, y one
   for each row, and y[row][i] is the sum of matrix[row][column] x[column][i]. The buffers may have any length and
   alignment. An output may be the very buffer of an input, but may overlap none in any other way.

   It is C11. Compile it with -O2 or more and for your processor, such as with -march=native. Define the macros first
   for another element type or name. */

#include <stddef.h>
#include <string.h>

@MACROS
/* The elements of each buffer that are worked on at a time. The stack holds so many for each input and output. */
#ifndef FEWADDS_BLOCK
#define FEWADDS_BLOCK ((255 + sizeof(FEWADDS_T)) / sizeof(FEWADDS_T))
#endif
/* The columns or rows that share one buffer, which is then so many times `length` long. It holds a block of the first,
   a block of the second and so on, and then the next block of each. The last blocks are shorter if `length` ends there.
   Fewer and longer buffers are read faster. */
#ifndef FEWADDS_PLANES
#define FEWADDS_PLANES 1
#endif

/* Another routine may stand above this one, under another FEWADDS_NAME. */
#undef FEWADDS_INPUTS
#undef FEWADDS_OUTPUTS
#define FEWADDS_INPUTS @INPUTS
#define FEWADDS_OUTPUTS @OUTPUTS
#define FEWADDS_PASTE(name, part) name##_##part
#define FEWADDS_JOIN(name, part) FEWADDS_PASTE(name, part)

_Static_assert(FEWADDS_INPUTS % FEWADDS_PLANES == 0 && FEWADDS_OUTPUTS % FEWADDS_PLANES == 0,
               "FEWADDS_PLANES must divide the numbers of columns and rows");

/* A loop of fixed length on arrays that cannot overlap is one that compilers vectorise. */
static void FEWADDS_JOIN(FEWADDS_NAME, on_block)(FEWADDS_T (*restrict x)[FEWADDS_BLOCK],
                                                 FEWADDS_T (*restrict y)[FEWADDS_BLOCK])
{
    (void)x;
    for (size_t i = 0; i < FEWADDS_BLOCK; i++) {
@STEPS
    }
}

/* A whole block goes in pieces of a vector each, which is faster than one call of memcpy. */
static inline void FEWADDS_JOIN(FEWADDS_NAME, copy_block)(void *to, const void *from, size_t count)
{
    enum { PIECE = 32, BYTES = FEWADDS_BLOCK * sizeof(FEWADDS_T) };
    if (count < FEWADDS_BLOCK || BYTES % PIECE != 0) {
        memcpy(to, from, count * sizeof(FEWADDS_T));
        return;
    }
#ifdef __GNUC__
#pragma GCC unroll 8
#endif
    for (size_t at = 0; at + PIECE <= BYTES; at += PIECE) memcpy((char *)to + at, (const char *)from + at, PIECE);
}

void FEWADDS_NAME(size_t length, const FEWADDS_T *const *x, FEWADDS_T *const *y)
{
    /* Buffers of one size tend to share their cache sets, and would evict each other. These copies do not. */
    _Alignas(64) FEWADDS_T inputs[FEWADDS_INPUTS][FEWADDS_BLOCK];
    _Alignas(64) FEWADDS_T outputs[FEWADDS_OUTPUTS][FEWADDS_BLOCK];
    for (size_t at = 0; at < length; at += FEWADDS_BLOCK) {
        const size_t count = length - at < FEWADDS_BLOCK ? length - at : FEWADDS_BLOCK;
        if (count < FEWADDS_BLOCK) memset(inputs, 0, sizeof inputs);
        const size_t start = at * FEWADDS_PLANES;
        for (size_t buffer = 0; buffer < FEWADDS_INPUTS / FEWADDS_PLANES; buffer++)
            for (size_t plane = 0; plane < FEWADDS_PLANES; plane++)
                FEWADDS_JOIN(FEWADDS_NAME, copy_block)(inputs[buffer * FEWADDS_PLANES + plane],
                                                       x[buffer] + start + plane * count, count);
        FEWADDS_JOIN(FEWADDS_NAME, on_block)(inputs, outputs);
        for (size_t buffer = 0; buffer < FEWADDS_OUTPUTS / FEWADDS_PLANES; buffer++)
            for (size_t plane = 0; plane < FEWADDS_PLANES; plane++)
                FEWADDS_JOIN(FEWADDS_NAME, copy_block)(y[buffer] + start + plane * count,
                                                       outputs[buffer * FEWADDS_PLANES + plane], count);
    }
}
