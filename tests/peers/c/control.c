/* Jump tables, calls through pointers, deep recursion, frames that vary in size, and jumps out of them. */
#include <stdarg.h>

#include "../../../examples/c/system.h"

static uint32_t interpret(int steps) {
  uint32_t a = 1, b = 2;
  while (steps-- > 0) {
    switch (next_random() % 9) {
      case 0: a += b; break;
      case 1: b -= a; /* falls through */
      case 2: a ^= b >> 3; break;
      case 3: b = b * 33 + 1; break;
      case 4: if (a < b) continue; a = ~a; break;
      case 5: a = (int32_t)a >> 2; break;
      case 6: b |= a << 7; break;
      case 7: steps -= a & 1; break;
      default: b += steps;
    }
    a++;
  }
  return mix(a, b);
}

static uint32_t ackermann(uint32_t m, uint32_t n) {
  return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

static uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t divisor(uint32_t a, uint32_t b) { return b ? divisor(b, a % b) : a; }
static uint32_t (*volatile operations[])(uint32_t, uint32_t) = {least, divisor, mix};

/* Takes more arguments than there are registers for them. */
static uint64_t total(const char *kinds, ...) {
  uint64_t sum = 0;
  va_list rest;
  va_start(rest, kinds);
  for (; *kinds; kinds++) sum = sum * 3 + (*kinds == 'l' ? va_arg(rest, int64_t) : va_arg(rest, int));
  va_end(rest);
  return sum;
}

static uint32_t pascal(int row, const uint32_t *above, int last) {
  uint32_t numbers[row + 1];
  for (int i = 0; i <= row; i++) numbers[i] = i == 0 || i == row ? 1 : above[i - 1] + above[i];
  return row == last ? numbers[row / 2] : pascal(row + 1, numbers, last) + numbers[row / 3];
}

static void *way_out[5];
static volatile int deepest;

static __attribute__((noinline)) void descend(int depth) {
  if ((deepest = depth) == 50) __builtin_longjmp(way_out, 1);
  if (depth < 100) descend(depth + 1);
  deepest = -1;
}

int main(int argc, char **argv) {
  show("switch", interpret(1000));
  show("ackermann", ackermann(argc, 40));
  uint32_t sum = 0;
  for (int i = 0; i < 60; i++) sum += operations[i % 3](next_random(), sum);
  show("pointers", sum);
  show("variadic", total("iliiliiiilli", 1, -2LL, 3, 4, 5LL << 33, -6, 7, 8, 9, 10LL, -11LL << 40, 12));
  show("pascal", pascal(0, NULL, 30));
  if (!__builtin_setjmp(way_out)) descend(0);
  show("escaped from", deepest);
  show(argv[1], argc);
  return 41 + argc;
}
