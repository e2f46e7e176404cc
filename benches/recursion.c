/* Times the routine in recursion.h beside CBLAS on square matrices. scripts/recursion-figures builds and runs it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "recursion.h"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **sizes)
{
    for (int size = 1; size < count; size++) {
        const size_t n = strtoul(sizes[size], NULL, 10), entries = n * n;
        double *a = malloc((4 * entries + fewadds_workspace(n, n, n)) * sizeof *a);
        if (!a) return 1;
        double *b = a + entries, *plain = b + entries, *fast = plain + entries, seconds[2] = {INFINITY, INFINITY}, error = 0;
        for (size_t i = 0; i < 2 * entries; i++) a[i] = 2.0 * rand() / RAND_MAX - 1;
        for (int run = 0; run < 4; run++) {
            const double start = now();
            if (run % 2) fewadds_dgemm(n, n, n, a, n, b, n, fast, n, fast + entries);
            else cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1.0, a, n, b, n, 0.0, plain, n);
            seconds[run % 2] = fmin(seconds[run % 2], now() - start);
        }
        for (size_t i = 0; i < entries; i++) error = fmax(error, fabs(fast[i] - plain[i]));
        printf("| %zu | %.2f | %.2f | %.2f | %.1e |\n", n, seconds[0], seconds[1], seconds[1] / seconds[0], error);
        free(a);
    }
    return 0;
}
