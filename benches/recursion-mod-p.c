/* Times the manual's recursion mod 2^61 - 1 beside its own base case. scripts/recursion-figures builds and runs it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "example.h"

int main(int count, char **sizes)
{
    for (int size = 1; size < count; size++) {
        const size_t n = strtoul(sizes[size], NULL, 10), entries = n * n;
        uint64_t *a = malloc((4 * entries + fewadds_workspace(n, n, n)) * sizeof *a);
        if (!a) return 1;
        uint64_t *b = a + entries, *plain = b + entries, *fast = plain + entries;
        for (size_t i = 0; i < 2 * entries; i++) a[i] = ((uint64_t)rand() << 31 | rand()) % PRIME;
        const clock_t start = clock();
        base(n, n, n, a, n, b, n, 0, plain, n);
        const clock_t between = clock();
        /* The same base case on blocks as large as the recursion's, so that the cache favours neither. */
        for (size_t i = 0; i < n; i += FEWADDS_CUTOFF)
            for (size_t j = 0; j < n; j += FEWADDS_CUTOFF)
                base(n - i < FEWADDS_CUTOFF ? n - i : FEWADDS_CUTOFF, n - j < FEWADDS_CUTOFF ? n - j : FEWADDS_CUTOFF, n,
                     a + i * n, n, b + j, n, 0, plain + i * n + j, n);
        const clock_t last = clock();
        fewadds_gemm(n, n, n, a, n, b, n, fast, n, fast + entries);
        const double whole = between - start, blocked = last - between, recursive = clock() - last;
        if (memcmp(plain, fast, entries * sizeof *a) != 0) return 1;
        printf("| %zu | %.2f | %.2f | %.2f | %.2f | %.2f |\n", n, whole / CLOCKS_PER_SEC, blocked / CLOCKS_PER_SEC,
               recursive / CLOCKS_PER_SEC, recursive / whole, recursive / blocked);
        free(a);
    }
    return 0;
}
