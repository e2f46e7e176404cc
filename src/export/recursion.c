/* @TITLE.

   fewadds_dgemm sets C = A B, where A is m x k and B is k x n. The matrices are row-major, with any leading
   dimensions, and C overlaps neither. `work` must hold fewadds_workspace(m, n, k) doubles. Link with a CBLAS.
   Beside another such routine, define FEWADDS_PREFIX first, which then takes the place of `fewadds` in each name. */

#include <cblas.h>
#include <limits.h>
#include <stddef.h>

/* No side is split into blocks shorter than this. */
#ifndef FEWADDS_CUTOFF
#define FEWADDS_CUTOFF 1024
#endif
/* The largest size that the CBLAS takes. A product with a larger one is computed by plain loops. */
#ifndef FEWADDS_BLAS_MAX
#define FEWADDS_BLAS_MAX INT_MAX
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
#define fewadds_dgemm FEWADDS_JOIN(FEWADDS_PREFIX, dgemm)
#endif

static inline void fewadds_sum(size_t rows, size_t columns, double *z, size_t ldz,
                               double s, const double *x, size_t ldx, double t, const double *y, size_t ldy)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) z[i * ldz + j] = s * x[i * ldx + j] + t * y[i * ldy + j];
}

static inline void fewadds_scale(size_t rows, size_t columns, double *z, size_t ldz, double s, const double *x, size_t ldx)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) z[i * ldz + j] = s * x[i * ldx + j];
}

static void fewadds_plain(size_t m, size_t n, size_t k, const double *a, size_t lda, const double *b, size_t ldb,
                          double beta, double *c, size_t ldc)
{
    const size_t most = FEWADDS_BLAS_MAX;
    if (m == 0 || n == 0) return;
    if (m <= most && n <= most && k <= most && lda <= most && ldb <= most && ldc <= most) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, m, n, k, 1.0, a, lda, b, ldb, beta, c, ldc);
        return;
    }
    for (size_t i = 0; i < m; i++) {
        double *row = c + i * ldc;
        for (size_t j = 0; j < n; j++) row[j] = beta == 0.0 ? 0.0 : beta * row[j];
        for (size_t l = 0; l < k; l++)
            for (size_t j = 0; j < n; j++) row[j] += a[i * lda + l] * b[l * ldb + j];
    }
}

/* A temporary holds a block of any of the three matrices. */
static size_t fewadds_block(size_t m, size_t n, size_t k)
{
    size_t larger = m * k > k * n ? m * k : k * n;
    return larger > m * n ? larger : m * n;
}

@CHANGES
static void fewadds_level(int levels, size_t m, size_t n, size_t k, const double *a, size_t lda,
                          const double *b, size_t ldb, double *c, size_t ldc, double *work)
{
    if (levels == 0) {
        fewadds_plain(m, n, k, a, lda, b, ldb, 0.0, c, ldc);
        return;
    }
    m /= FEWADDS_M, n /= FEWADDS_N, k /= FEWADDS_K;
    const size_t block = fewadds_block(m, n, k);
    double *rest = work + FEWADDS_TEMPORARIES * block;
@STEPS
}

/* Returns the levels, and cuts the sizes down to what that many divide. */
static int fewadds_fit(size_t *m, size_t *n, size_t *k)
{
    const size_t least = FEWADDS_CUTOFF > 1 ? FEWADDS_CUTOFF : 1;
    int levels = 0;
    while (*m / FEWADDS_M >= least && *n / FEWADDS_N >= least && *k / FEWADDS_K >= least)
        *m /= FEWADDS_M, *n /= FEWADDS_N, *k /= FEWADDS_K, levels++;
    for (int level = 0; level < levels; level++) *m *= FEWADDS_M, *n *= FEWADDS_N, *k *= FEWADDS_K;
    return levels;
}

size_t fewadds_workspace(size_t m, size_t n, size_t k)
{
    int levels = fewadds_fit(&m, &n, &k);
    size_t doubles = FEWADDS_HAS_BASIS && levels > 0 ? m * k + k * n : 0;
    for (; levels > 0; levels--) {
        m /= FEWADDS_M, n /= FEWADDS_N, k /= FEWADDS_K;
        doubles += FEWADDS_TEMPORARIES * fewadds_block(m, n, k);
    }
    return doubles;
}

void fewadds_dgemm(size_t m, size_t n, size_t k, const double *a, size_t lda, const double *b, size_t ldb,
                   double *c, size_t ldc, double *work)
{
    size_t m0 = m, n0 = n, k0 = k;
    const int levels = fewadds_fit(&m0, &n0, &k0);
#if FEWADDS_HAS_BASIS
    if (levels > 0) {
        double *a0 = work, *b0 = a0 + m0 * k0;
        fewadds_scale(m0, k0, a0, k0, 1.0, a, lda);
        fewadds_scale(k0, n0, b0, n0, 1.0, b, ldb);
        fewadds_change_a(levels, m0, k0, a0, k0);
        fewadds_change_b(levels, k0, n0, b0, n0);
        fewadds_level(levels, m0, n0, k0, a0, k0, b0, n0, c, ldc, b0 + k0 * n0);
        fewadds_change_c(levels, m0, n0, c, ldc);
    } else
#endif
        fewadds_level(levels, m0, n0, k0, a, lda, b, ldb, c, ldc, work);
    /* What the levels do not divide is multiplied plainly. */
    if (k > k0) fewadds_plain(m0, n0, k - k0, a + k0, lda, b + k0 * ldb, ldb, 1.0, c, ldc);
    fewadds_plain(m0, n - n0, k, a, lda, b + n0, ldb, 0.0, c + n0, ldc);
    fewadds_plain(m - m0, n, k, a + m0 * lda, lda, b, ldb, 0.0, c + m0 * ldc, ldc);
}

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
#undef fewadds_dgemm
