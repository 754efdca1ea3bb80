/*
 * A workload for timing a simulator or comparing caches: five small kernels, with no system call until they end.
 * The one argument is the number of rounds, 1 by default.
 *
 *   powerpc-linux-gnu-gcc -mcpu=405 -O2 -msoft-float -ffreestanding -nostdlib -static -fno-pic -no-pie \
 *     kernels.c -lgcc -o kernels
 *   flophouse run kernels -- 10
 */
#include "system.h"

enum { SIEVE = 20000, KEYS = 1024, ORDER = 16, QUEENS = 8, MESSAGE = 2048 };

/* Byte stores that stride through more than the default data cache. */
static uint32_t count_primes(void) {
  static uint8_t composite[SIEVE];
  uint32_t count = 0;
  for (int i = 0; i < SIEVE; i++) composite[i] = 0;
  for (int i = 2; i < SIEVE; i++) {
    if (composite[i]) continue;
    count++;
    for (int multiple = i * i; multiple < SIEVE; multiple += i) composite[multiple] = 1;
  }
  return count;
}

static void quicksort(int32_t *low, int32_t *high) {
  while (low < high) {
    int32_t pivot = low[(high - low) / 2], *left = low, *right = high;
    while (left <= right) {
      while (*left < pivot) left++;
      while (*right > pivot) right--;
      if (left > right) break;
      int32_t held = *left;
      *left++ = *right;
      *right-- = held;
    }
    quicksort(low, right);
    low = left;
  }
}

/* Branches that no rule predicts. */
static uint32_t sort_keys(void) {
  static int32_t keys[KEYS];
  uint32_t sum = 0;
  for (int i = 0; i < KEYS; i++) keys[i] = next_random();
  quicksort(keys, keys + KEYS - 1);
  for (int i = 0; i < KEYS; i++) sum = mix(sum, keys[i]);
  return sum;
}

/* The multiplier and the divider. */
static uint32_t square_matrix(void) {
  static uint32_t matrix[ORDER][ORDER];
  uint32_t sum = 0, modulus = next_random() >> 16 | 1;
  for (int i = 0; i < ORDER * ORDER; i++) matrix[i / ORDER][i % ORDER] = next_random();
  for (int row = 0; row < ORDER; row++) {
    for (int column = 0; column < ORDER; column++) {
      uint32_t product = 0;
      for (int k = 0; k < ORDER; k++) product += matrix[row][k] * matrix[k][column];
      sum = mix(sum, product % modulus);
    }
  }
  return sum;
}

/* Calls and returns. Each argument has a bit for each column that is attacked in this row. */
static uint32_t place_queens(uint32_t straight, uint32_t left, uint32_t right) {
  const uint32_t all = (1 << QUEENS) - 1;
  uint32_t ways = straight == all;
  for (uint32_t open = all & ~(straight | left | right); open; open &= open - 1) {
    uint32_t queen = open & -open;
    ways += place_queens(straight | queen, (left | queen) << 1, (right | queen) >> 1);
  }
  return ways;
}

/* Shifts and logic, a bit at a time. */
static uint32_t crc32(void) {
  uint32_t crc = ~0u;
  for (int i = 0; i < MESSAGE; i++) {
    crc ^= next_random() & 0xff;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc;
}

int main(int argc, char **argv) {
  uint32_t rounds = argc < 2, primes = 0, sorted = 0, squared = 0, queens = 0, crc = 0;
  for (const char *digit = argc < 2 ? "" : argv[1]; *digit; digit++) {
    if (*digit < '0' || *digit > '9') return 2;
    rounds = rounds * 10 + *digit - '0';
  }
  for (; rounds > 0; rounds--) {
    /* gcc would otherwise solve the same board only once. */
    volatile uint32_t empty = 0;
    primes += count_primes();
    sorted ^= sort_keys();
    squared ^= square_matrix();
    queens += place_queens(empty, 0, 0);
    crc ^= crc32();
  }
  show("primes", primes);
  show("sorted", sorted);
  show("squared", squared);
  show("queens", queens);
  show("crc", crc);
  return 0;
}
