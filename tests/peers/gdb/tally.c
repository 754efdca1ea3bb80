#include "../../../examples/c/system.h"

int total;

__attribute__((noipa)) int add(int *from) {
  total += *from;
  return total;
}

__attribute__((noipa)) int count_down(int *from, int n) {
  if (n == 0) return add(from) + 1;
  int below = count_down(from, n - 1);
  return below ^ total;
}

/* With an argument, it follows a null pointer. */
int main(int argc, char **argv) {
  int amount = 100;
  count_down(argc > 1 ? 0 : &amount, 3);
  show("total", total);
  return 0;
}
