/* Carries, overflow, both halves of a product, division, shifts and comparisons, on values at the edges of each type. */
#include "../../../examples/c/system.h"

static volatile uint64_t values[] = {
    0, 1, -1, 0x7fffffff, 0x80000000, 0xffffffff, 0xffff8000, INT64_MAX, INT64_MIN, 0x123456789abcdef0, 0xfedcba9800000021,
};

enum { COUNT = sizeof values / sizeof *values };

/* Shows a checksum of an expression over every pair of values. */
#define EACH(type, expression)                             \
  do {                                                     \
    uint32_t sum = 0;                                      \
    for (int i = 0; i < COUNT; i++) {                      \
      for (int j = 0; j < COUNT; j++) {                    \
        type a = values[i], b = values[j], spare = 0;      \
        uint64_t result = (expression);                    \
        sum = mix(mix(sum, result >> 32), result + spare); \
      }                                                    \
    }                                                      \
    show(#type " " #expression, sum);                      \
  } while (0)

int main(int argc, char **argv) {
  EACH(uint64_t, a + b);
  EACH(uint64_t, a - b - 1);
  EACH(uint64_t, -a * b);
  EACH(uint64_t, b ? a / b + a % b : 0);
  EACH(int64_t, b > 0 ? a / b ^ a % b : 0);
  EACH(int64_t, a >> (b & 63));
  EACH(uint64_t, a << (b & 63) ^ a >> (~b & 63));
  EACH(int64_t, (a < b) + 2 * (a == b) + 4 * (a >= 0 && b != 0));
  EACH(int32_t, (int64_t)a * b);
  EACH(uint32_t, (uint64_t)a * b);
  EACH(int32_t, b > 0 || b < -1 ? a / b ^ a % b : 0);
  EACH(int32_t, a / 8 + b / 7 + a % 16);
  EACH(uint32_t, a / 10 + b % 1000);
  EACH(uint32_t, a << (b & 31) | a >> (-b & 31));
  EACH(uint32_t, (a & 0xff0000ff) | (b >> 3 & 0x00ffff00));
  EACH(uint32_t, ~(a ^ b) + ~(a & b) * (a | ~b));
  EACH(int32_t, __builtin_add_overflow(a, b, &spare));
  EACH(int32_t, __builtin_mul_overflow(a, b, &spare));
  EACH(uint64_t, __builtin_sub_overflow(a, b, &spare));
  EACH(uint32_t, __builtin_clz(a | 1) + 32 * __builtin_popcount(b));
  EACH(uint64_t, __builtin_bswap64(a ^ b));
  EACH(int16_t, a * b + (a < b ? a : b));
  EACH(int8_t, a - b);
  return 0;
}
