/* Exercises the system calls and the initial stack, with no C library. Its argument is a file to create. */

static long call(long number, long a, long b, long c) {
  register long r0 __asm__("r0") = number, r3 __asm__("r3") = a, r4 __asm__("r4") = b, r5 __asm__("r5") = c;
  __asm__ volatile("sc; bns 1f; neg 3,3; 1:"
                   : "+r"(r0), "+r"(r3), "+r"(r4), "+r"(r5)
                   :
                   : "r6", "r7", "r8", "r9", "r10", "r11", "r12", "cr0", "ctr", "xer", "memory");
  return r3;
}

enum { EXIT = 1, READ = 3, WRITE, OPEN, CLOSE, UNLINK = 10, LSEEK = 19, ACCESS = 33 };

static void show(long long value) {
  char text[24], *start = text + sizeof text;
  unsigned long long rest = value < 0 ? -value : value;
  *--start = '\n';
  do *--start = '0' + rest % 10;
  while (rest /= 10);
  if (value < 0) *--start = '-';
  call(WRITE, 1, (long)start, text + sizeof text - start);
}

void start(long *stack) {
  static char buffer[16];
  long path = stack[2];
  show(stack[0]);
  show(call(OPEN, path, 0, 0));
  long file = call(OPEN, path, 0102, 0600);
  show(call(WRITE, file, (long)"flophouse", 9));
  show(call(LSEEK, file, -5, 1));
  show(call(READ, file, (long)buffer, sizeof buffer));
  show(call(WRITE, 1, (long)buffer, 5));
  show(call(LSEEK, file, -20, 2));
  show(call(WRITE, file, 16, 4));
  show(call(CLOSE, file, 0, 0));
  show(call(CLOSE, file, 0, 0));
  show(call(OPEN, path, 0301, 0600));
  show(call(OPEN, path, 040000, 0));
  show(call(ACCESS, path, 6, 0));
  show(call(UNLINK, path, 0, 0));
  show(call(ACCESS, path, 0, 0));
  long long product = stack[0];
  for (int i = 1; i < 19; i++) show(product = product * -i + product / 7);
  call(EXIT, 259, 0, 0);
}

__asm__(".text; .globl _start; _start: mr 3,1; stwu 1,-16(1); bl start");
