/* All the library that a freestanding C program needs in order to start, print and exit. Include it once. */
#include <stddef.h>
#include <stdint.h>

int main(int argc, char **argv);

enum { EXIT = 1, WRITE = 4 };

static long system_call(long number, long a, long b, long c) {
  register long r0 __asm__("r0") = number, r3 __asm__("r3") = a, r4 __asm__("r4") = b, r5 __asm__("r5") = c;
  __asm__ volatile("sc"
                   : "+r"(r0), "+r"(r3), "+r"(r4), "+r"(r5)
                   :
                   : "r6", "r7", "r8", "r9", "r10", "r11", "r12", "cr0", "ctr", "xer", "memory");
  return r3;
}

/* Linux leaves argc at the top of the stack, and argv after it. */
__asm__(".text\n.globl _start\n_start: mr 3,1\n clrrwi 1,1,4\n stwu 3,-16(1)\n b start");

void start(long *stack) { system_call(EXIT, main(stack[0], (char **)(stack + 1)), 0, 0); }

/* gcc calls these two by itself. `volatile` keeps it from turning their loops into calls of themselves. */
void *memset(void *to, int byte, size_t count) {
  for (volatile char *at = to; count > 0; count--) *at++ = byte;
  return to;
}

void *memcpy(void *to, const void *from, size_t count) {
  const char *source = from;
  for (volatile char *at = to; count > 0; count--) *at++ = *source++;
  return to;
}

/* Prints a line with a name and a value in hexadecimal. */
static void show(const char *name, uint64_t value) {
  char line[80], *end = line;
  while (*name && end < line + 60) *end++ = *name++;
  *end++ = ' ';
  int shift = 60;
  while (shift > 0 && value >> shift == 0) shift -= 4;
  for (; shift >= 0; shift -= 4) *end++ = "0123456789abcdef"[value >> shift & 15];
  *end++ = '\n';
  system_call(WRITE, 1, (long)line, end - line);
}

/* Marsaglia's xorshift generator. */
static uint32_t next_random(void) {
  static uint32_t state = 2463534242;
  state ^= state << 13;
  state ^= state >> 17;
  return state ^= state << 5;
}

/* Folds a value into a checksum. */
static uint32_t mix(uint32_t sum, uint32_t value) { return (sum << 5 | sum >> 27) * 0x9e3779b1 ^ value; }
