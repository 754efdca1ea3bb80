/* Prints the time base, as CoreMark and Dhrystone do. */
#include "../../../examples/c/system.h"

int main(int argc, char **argv) {
  unsigned ticks;
  __asm__ volatile("mftb %0" : "=r"(ticks));
  show("Total ticks", ticks);
  return 0;
}
