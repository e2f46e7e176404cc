/* Times the Reed–Solomon encoder in encoder.h beside ISA-L, for one matrix. scripts/erasure-figures builds and runs it. */
#include <isa-l.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "encoder.h"

enum { BITS = 8, DATA = FEWADDS_INPUTS / BITS, PARITY = FEWADDS_OUTPUTS / BITS, PARTS = BITS / FEWADDS_PLANES };
enum { RUNS = 200, BYTES_PER_RUN = 1 << 23 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* Prints the gigabytes of data a second for shards of this size: the best of many runs, taken by turns. */
static int measure(size_t size, unsigned char *tables)
{
    unsigned char *shards[DATA + PARITY];
    unsigned char *buffers[(DATA + PARITY) * PARTS];
    for (int shard = 0; shard < DATA + PARITY; shard++) {
        shards[shard] = aligned_alloc(64, size);
        if (!shards[shard]) return 1;
        for (size_t at = 0; at < size; at++) shards[shard][at] = rand();
        for (int part = 0; part < PARTS; part++) buffers[shard * PARTS + part] = shards[shard] + part * size / PARTS;
    }

    const size_t repeats = BYTES_PER_RUN / size;
    double seconds[2] = {INFINITY, INFINITY};
    for (int run = 0; run < RUNS; run++) {
        const double start = now();
        for (size_t repeat = 0; repeat < repeats; repeat++) {
            if (run % 2) fewadds_apply_to_buffers(size / BITS, (const unsigned char *const *)buffers, buffers + DATA * PARTS);
            else ec_encode_data(size, DATA, PARITY, tables, shards, shards + DATA);
        }
        seconds[run % 2] = fmin(seconds[run % 2], now() - start);
    }
    const double gigabytes = 1e-9 * DATA * size * repeats;
    printf(" %zu kB | %.1f | %.1f | %.2f |\n", size / 1024, gigabytes / seconds[0], gigabytes / seconds[1], seconds[0] / seconds[1]);
    for (int shard = 0; shard < DATA + PARITY; shard++) free(shards[shard]);
    return 0;
}

/* Reads the matrix from standard input. The argument is the start of each row of the table. */
int main(int count, char **arguments)
{
    unsigned char matrix[PARITY * DATA];
    unsigned char tables[32 * PARITY * DATA];
    if (count != 2) return 1;
    for (int entry = 0; entry < PARITY * DATA; entry++)
        if (scanf("%hhu", &matrix[entry]) != 1) return 1;
    ec_init_tables(DATA, PARITY, matrix, tables);
    for (size_t size = 1 << 16; size <= 1 << 20; size *= 16) {
        fputs(arguments[1], stdout);
        if (measure(size, tables)) return 1;
    }
    return 0;
}
