/* Tries every call that takes a path on many spellings, in a folder that paths.test.ts makes, and then seeks. */
#include "../../../examples/c/system.h"

enum { READ = 3, OPEN = 5, CLOSE = 6, UNLINK = 10, LSEEK = 19, ACCESS = 33, OPENAT = 286 };
enum { O_WRONLY = 01, O_CREAT = 0100, O_EXCL = 0200, O_DIRECTORY = 040000, O_NOFOLLOW = 0100000 };
enum { SEEK_SET, SEEK_CUR, SEEK_END };

/* The result, or the error's number negated. */
static long call(long number, long a, long b, long c) {
  register long r0 __asm__("r0") = number, r3 __asm__("r3") = a, r4 __asm__("r4") = b, r5 __asm__("r5") = c;
  register long r6 __asm__("r6") = 0600;
  __asm__ volatile("sc\n bns 1f\n neg 3,3\n1:"
                   : "+r"(r0), "+r"(r3), "+r"(r4), "+r"(r5), "+r"(r6)
                   :
                   : "r7", "r8", "r9", "r10", "r11", "r12", "cr0", "ctr", "xer", "memory");
  return r3;
}

static const char *const STARTS[] = {
    "file",    "folder",   "absent",        "to-file",     "to-folder", "to-absent",
    "to-loop", "to-slash", "to-odd", "folder/inner", "odd\xfe",     "odd\xff",   ".",
};
static const char *const ENDS[] = {"/", "//", "/.", "/./", "/../file", "/inner", "/new/", ""};
static const int FLAGS[] = {0, O_NOFOLLOW, O_DIRECTORY, O_WRONLY, O_CREAT | O_EXCL, O_CREAT | O_NOFOLLOW, O_CREAT};

#define EACH(item, list) for (__typeof__(&*list) item = list; item < list + sizeof list / sizeof *list; item++)

static void show_opened(const char *name, long descriptor) {
  show(name, descriptor < 0 ? -descriptor : 0);
  if (descriptor >= 0) call(CLOSE, descriptor, 0, 0);
}

static void try_paths(int deleting) {
  long here = call(OPEN, (long)".", O_DIRECTORY, 0);
  EACH(end, ENDS) EACH(start, STARTS) {
    char path[40], *at = path;
    for (const char *from = *start; *from;) *at++ = *from++;
    for (const char *from = *end; (*at++ = *from++);) continue;
    /* This one would leave the folder that we are allowed. */
    if (path[0] == '.' && path[2] == '.' && path[3] == '.') continue;
    if (deleting) {
      show(path, -call(UNLINK, (long)path, 0, 0));
      continue;
    }
    show(path, -call(ACCESS, (long)path, 0, 0));
    show_opened("  openat", call(OPENAT, here, (long)path, 0));
    EACH(flags, FLAGS) show_opened("  open", call(OPEN, (long)path, *flags, 0600));
  }
  show("seek in a folder", call(LSEEK, here, 0, SEEK_SET));
}

static void show_next(int count) {
  char text[9] = {0};
  show(text, call(READ, 0, (long)text, count));
}

/* Standard input and output are files. */
static void try_seeking(void) {
  show("input starts at", call(LSEEK, 0, 0, SEEK_CUR));
  show_next(3);
  show("back", call(LSEEK, 0, -2, SEEK_CUR));
  show_next(5);
  show("end", call(LSEEK, 0, -1, SEEK_END));
  show_next(8);
  show("before the start", -call(LSEEK, 0, -1, SEEK_SET));
  show("no such origin", -call(LSEEK, 0, 0, 9));
  show("null device", call(LSEEK, 2, 5, SEEK_SET));
  long end = call(LSEEK, 1, 0, SEEK_CUR);
  call(LSEEK, 1, 0, SEEK_SET);
  call(WRITE, 1, (long)"PATCH", 5);
  call(LSEEK, 1, -2, SEEK_END);
  show("over the end of", end);
}

int main(int argc, char **argv) {
  try_paths(0);
  try_paths(1);
  try_seeking();
  return 0;
}
