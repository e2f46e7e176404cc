/* @TITLE.

   fewadds_gemm sets C = A B, where A is m x k and B is k x n. The matrices are row-major, with any leading
   dimensions, and C overlaps neither. `work` must hold fewadds_workspace(m, n, k) elements.
   Beside another such routine, define FEWADDS_PREFIX first, which then takes the place of `fewadds` in each name.

   The elements are doubles, unless the program is over F2. Then fewadds_dgemm is the same routine, and needs a CBLAS.
   For other elements, which need not commute, define these first. All but the first have defaults.

   FEWADDS_ELEMENT          the type. A static variable of it must be the zero.
   FEWADDS_ADD(x, y)        x + y, x - y and x y. Over F2 the defaults are XOR and AND.
   FEWADDS_SUB(x, y)
   FEWADDS_MUL(x, y)
   FEWADDS_SCALE(x, n, d)   x n / d, for two long longs. The default adds, so it cannot divide.
   FEWADDS_SUM(rows, columns, z, ldz, s, x, ldx, t, y, ldy)
                            sets the block z to s x + t y, where s and t are 1 or -1. z may be x or y.
   FEWADDS_BASE(m, n, k, a, lda, b, ldb, adds, c, ldc)
                            sets c to a b, or adds that to c. Neither m nor n is 0.
   FEWADDS_PACKED           the entries of a row that one element holds, such as 64 bits. Then n, k and the leading
                            dimensions count elements, B has so many rows for each of k, and FEWADDS_BASE is needed. */

#include <limits.h>
#include <stddef.h>

#undef FEWADDS_ON_DOUBLES
#if !defined(FEWADDS_ELEMENT) && !@IS_BINARY
#define FEWADDS_ON_DOUBLES
#include <cblas.h>
#endif
/* No side is split into blocks shorter than this. */
#if !defined(FEWADDS_CUTOFF) && defined(FEWADDS_ON_DOUBLES)
#define FEWADDS_CUTOFF 1024
#elif !defined(FEWADDS_CUTOFF)
#define FEWADDS_CUTOFF 64
#endif
/* The largest size that the CBLAS takes. A product with a larger one is computed by plain loops. */
#ifndef FEWADDS_BLAS_MAX
#define FEWADDS_BLAS_MAX INT_MAX
#endif
#undef FEWADDS_WIDTH
#ifndef FEWADDS_PACKED
#define FEWADDS_WIDTH 1
#elif defined(FEWADDS_BASE)
#define FEWADDS_WIDTH (FEWADDS_PACKED)
#else
#error "packed entries need their own FEWADDS_BASE"
#endif
#undef FEWADDS_HAS_BASIS
#undef FEWADDS_M
#undef FEWADDS_K
#undef FEWADDS_N
#undef FEWADDS_TEMPORARIES
#define FEWADDS_HAS_BASIS @HAS_BASIS
#define FEWADDS_M @ROWS
#define FEWADDS_K @INNER
#define FEWADDS_N @COLUMNS
#define FEWADDS_TEMPORARIES @TEMPORARIES

#ifdef FEWADDS_PREFIX
#define FEWADDS_PASTE(name, part) name##_##part
#define FEWADDS_JOIN(name, part) FEWADDS_PASTE(name, part)
#define fewadds_element FEWADDS_JOIN(FEWADDS_PREFIX, element)
#define fewadds_add FEWADDS_JOIN(FEWADDS_PREFIX, add)
#define fewadds_subtract FEWADDS_JOIN(FEWADDS_PREFIX, subtract)
#define fewadds_multiply FEWADDS_JOIN(FEWADDS_PREFIX, multiply)
#define fewadds_multiple FEWADDS_JOIN(FEWADDS_PREFIX, multiple)
#define fewadds_zero FEWADDS_JOIN(FEWADDS_PREFIX, zero)
#define fewadds_sum FEWADDS_JOIN(FEWADDS_PREFIX, sum)
#define fewadds_scale FEWADDS_JOIN(FEWADDS_PREFIX, scale)
#define fewadds_plain FEWADDS_JOIN(FEWADDS_PREFIX, plain)
#define fewadds_block FEWADDS_JOIN(FEWADDS_PREFIX, block)
#define fewadds_change_a FEWADDS_JOIN(FEWADDS_PREFIX, change_a)
#define fewadds_change_b FEWADDS_JOIN(FEWADDS_PREFIX, change_b)
#define fewadds_change_c FEWADDS_JOIN(FEWADDS_PREFIX, change_c)
#define fewadds_level FEWADDS_JOIN(FEWADDS_PREFIX, level)
#define fewadds_fit FEWADDS_JOIN(FEWADDS_PREFIX, fit)
#define fewadds_workspace FEWADDS_JOIN(FEWADDS_PREFIX, workspace)
#define fewadds_gemm FEWADDS_JOIN(FEWADDS_PREFIX, gemm)
#define fewadds_dgemm FEWADDS_JOIN(FEWADDS_PREFIX, dgemm)
#endif

#ifdef FEWADDS_ON_DOUBLES
typedef double fewadds_element;
#elif defined(FEWADDS_ELEMENT)
typedef FEWADDS_ELEMENT fewadds_element;
#else
typedef unsigned long long fewadds_element;
#endif
static fewadds_element fewadds_zero;

/* The macros for single elements may be those of another routine in this file, so doubles leave them alone. */
static inline fewadds_element fewadds_add(fewadds_element x, fewadds_element y)
{
#if defined(FEWADDS_ADD) && defined(FEWADDS_ELEMENT)
    return FEWADDS_ADD(x, y);
#else
    return x @PLUS y;
#endif
}

static inline fewadds_element fewadds_subtract(fewadds_element x, fewadds_element y)
{
#if @IS_BINARY
    return fewadds_add(x, y);
#elif defined(FEWADDS_SUB) && defined(FEWADDS_ELEMENT)
    return FEWADDS_SUB(x, y);
#elif defined(FEWADDS_ADD) && defined(FEWADDS_ELEMENT)
#error "elements with their own FEWADDS_ADD need their own FEWADDS_SUB"
#else
    return x - y;
#endif
}

/* x n / d, where n and d are whole. */
static inline fewadds_element fewadds_multiple(fewadds_element x, double n, double d)
{
#ifdef FEWADDS_ON_DOUBLES
    return n / d * x;
#elif @HAS_LONG_CONSTANT
#error "this program has a constant of more than 53 bits, which only doubles can take"
#else
    if (n == 1 && d == 1) return x;
    if (n == -1 && d == 1) return fewadds_subtract(fewadds_zero, x);
#ifdef FEWADDS_SCALE
    return FEWADDS_SCALE(x, (long long)n, (long long)d);
#elif @DIVIDES
#error "this program divides, so other elements than doubles need their own FEWADDS_SCALE"
#else
    fewadds_element multiple = fewadds_zero;
    for (long long bits = (long long)(n < 0 ? -n : n); bits != 0; bits /= 2) {
        if (bits % 2) multiple = n < 0 ? fewadds_subtract(multiple, x) : fewadds_add(multiple, x);
        if (bits > 1) x = fewadds_add(x, x);
    }
    return multiple;
#endif
#endif
}

static inline void fewadds_sum(size_t rows, size_t columns, fewadds_element *z, size_t ldz,
                               int s, const fewadds_element *x, size_t ldx, int t, const fewadds_element *y, size_t ldy)
{
#ifdef FEWADDS_SUM
    FEWADDS_SUM(rows, columns, z, ldz, s, x, ldx, t, y, ldy);
#else
    for (size_t i = 0; i < rows; i++) {
        fewadds_element *to = z + i * ldz;
        const fewadds_element *one = x + i * ldx, *other = y + i * ldy;
        if (s > 0 && t > 0)
            for (size_t j = 0; j < columns; j++) to[j] = fewadds_add(one[j], other[j]);
        else if (s > 0)
            for (size_t j = 0; j < columns; j++) to[j] = fewadds_subtract(one[j], other[j]);
        else if (t > 0)
            for (size_t j = 0; j < columns; j++) to[j] = fewadds_subtract(other[j], one[j]);
        else
            for (size_t j = 0; j < columns; j++) to[j] = fewadds_subtract(fewadds_zero, fewadds_add(one[j], other[j]));
    }
#endif
}

static inline void fewadds_scale(size_t rows, size_t columns, fewadds_element *z, size_t ldz,
                                 double n, double d, const fewadds_element *x, size_t ldx)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) z[i * ldz + j] = fewadds_multiple(x[i * ldx + j], n, d);
}

#ifndef FEWADDS_BASE
static inline fewadds_element fewadds_multiply(fewadds_element x, fewadds_element y)
{
#if defined(FEWADDS_MUL) && defined(FEWADDS_ELEMENT)
    return FEWADDS_MUL(x, y);
#elif defined(FEWADDS_ADD) && defined(FEWADDS_ELEMENT)
#error "elements with their own FEWADDS_ADD need their own FEWADDS_MUL or FEWADDS_BASE"
#else
    return x @TIMES y;
#endif
}
#endif

static void fewadds_plain(size_t m, size_t n, size_t k, const fewadds_element *a, size_t lda,
                          const fewadds_element *b, size_t ldb, int adds, fewadds_element *c, size_t ldc)
{
    if (m == 0 || n == 0) return;
#ifdef FEWADDS_BASE
    FEWADDS_BASE(m, n, k, a, lda, b, ldb, adds, c, ldc);
#else
#ifdef FEWADDS_ON_DOUBLES
    const size_t most = FEWADDS_BLAS_MAX;
    if (m <= most && n <= most && k <= most && lda <= most && ldb <= most && ldc <= most) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, m, n, k, 1.0, a, lda, b, ldb, adds, c, ldc);
        return;
    }
#endif
    for (size_t i = 0; i < m; i++) {
        fewadds_element *row = c + i * ldc;
        for (size_t j = 0; j < n && !adds; j++) row[j] = fewadds_zero;
        for (size_t l = 0; l < k; l++)
            for (size_t j = 0; j < n; j++) row[j] = fewadds_add(row[j], fewadds_multiply(a[i * lda + l], b[l * ldb + j]));
    }
#endif
}

/* A temporary holds a block of any of the three matrices. */
static size_t fewadds_block(size_t m, size_t n, size_t k)
{
    size_t larger = m > FEWADDS_WIDTH * n ? m * k : FEWADDS_WIDTH * k * n;
    return larger > m * n ? larger : m * n;
}

@CHANGES
static void fewadds_level(int levels, size_t m, size_t n, size_t k, const fewadds_element *a, size_t lda,
                          const fewadds_element *b, size_t ldb, fewadds_element *c, size_t ldc, fewadds_element *work)
{
    if (levels == 0) {
        fewadds_plain(m, n, k, a, lda, b, ldb, 0, c, ldc);
        return;
    }
    m /= FEWADDS_M, n /= FEWADDS_N, k /= FEWADDS_K;
    const size_t block = fewadds_block(m, n, k);
    fewadds_element *rest = work + FEWADDS_TEMPORARIES * block;
@STEPS
}

/* Returns the levels, and cuts the sizes down to what that many divide. */
static int fewadds_fit(size_t *m, size_t *n, size_t *k)
{
    const size_t least = FEWADDS_CUTOFF > 1 ? FEWADDS_CUTOFF : 1;
    int levels = 0;
    while (*m / FEWADDS_M >= least && *n / FEWADDS_N * FEWADDS_WIDTH >= least && *k / FEWADDS_K * FEWADDS_WIDTH >= least)
        *m /= FEWADDS_M, *n /= FEWADDS_N, *k /= FEWADDS_K, levels++;
    for (int level = 0; level < levels; level++) *m *= FEWADDS_M, *n *= FEWADDS_N, *k *= FEWADDS_K;
    return levels;
}

size_t fewadds_workspace(size_t m, size_t n, size_t k)
{
    int levels = fewadds_fit(&m, &n, &k);
    size_t elements = FEWADDS_HAS_BASIS && levels > 0 ? m * k + FEWADDS_WIDTH * k * n : 0;
    for (; levels > 0; levels--) {
        m /= FEWADDS_M, n /= FEWADDS_N, k /= FEWADDS_K;
        elements += FEWADDS_TEMPORARIES * fewadds_block(m, n, k);
    }
    return elements;
}

void fewadds_gemm(size_t m, size_t n, size_t k, const fewadds_element *a, size_t lda,
                  const fewadds_element *b, size_t ldb, fewadds_element *c, size_t ldc, fewadds_element *work)
{
    size_t m0 = m, n0 = n, k0 = k;
    const int levels = fewadds_fit(&m0, &n0, &k0);
    const size_t rows_of_b = FEWADDS_WIDTH * k0;
#if FEWADDS_HAS_BASIS
    if (levels > 0) {
        fewadds_element *a0 = work, *b0 = a0 + m0 * k0;
        fewadds_scale(m0, k0, a0, k0, 1, 1, a, lda);
        fewadds_scale(rows_of_b, n0, b0, n0, 1, 1, b, ldb);
        fewadds_change_a(levels, m0, k0, a0, k0);
        fewadds_change_b(levels, rows_of_b, n0, b0, n0);
        fewadds_level(levels, m0, n0, k0, a0, k0, b0, n0, c, ldc, b0 + rows_of_b * n0);
        fewadds_change_c(levels, m0, n0, c, ldc);
    } else
#endif
        fewadds_level(levels, m0, n0, k0, a, lda, b, ldb, c, ldc, work);
    /* What the levels do not divide is multiplied plainly. */
    if (k > k0) fewadds_plain(m0, n0, k - k0, a + k0, lda, b + rows_of_b * ldb, ldb, 1, c, ldc);
    fewadds_plain(m0, n - n0, k, a, lda, b + n0, ldb, 0, c + n0, ldc);
    fewadds_plain(m - m0, n, k, a + m0 * lda, lda, b, ldb, 0, c + m0 * ldc, ldc);
}

#ifdef FEWADDS_ON_DOUBLES
void fewadds_dgemm(size_t m, size_t n, size_t k, const double *a, size_t lda, const double *b, size_t ldb,
                   double *c, size_t ldc, double *work)
{
    fewadds_gemm(m, n, k, a, lda, b, ldb, c, ldc, work);
}
#endif

#undef fewadds_element
#undef fewadds_add
#undef fewadds_subtract
#undef fewadds_multiply
#undef fewadds_multiple
#undef fewadds_zero
#undef fewadds_sum
#undef fewadds_scale
#undef fewadds_plain
#undef fewadds_block
#undef fewadds_change_a
#undef fewadds_change_b
#undef fewadds_change_c
#undef fewadds_level
#undef fewadds_fit
#undef fewadds_workspace
#undef fewadds_gemm
#undef fewadds_dgemm
