// Clocks a Verilated design for connection.ts. Requests arrive on descriptor 3, and replies leave on 4.
// The one argument, if there is one, names a VCD file to write.
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "Vharness.h"
#include "verilated_syms.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

enum Operation : uint32_t { READ, WRITE, RUN, STEP, CLOSE };

struct Request {
  Operation operation;
  uint32_t place;   // for RUN, the signal that stops it
  uint32_t offset;  // in bytes
  uint32_t count;   // of bytes, or of cycles
};

struct Progress {
  uint32_t cycles;
  uint32_t failed;
};

static void* find(VerilatedContext& context, const char* scopeName, const char* name) {
  const VerilatedScope* scope = context.scopeFind(scopeName);
  const VerilatedVar* variable = scope ? scope->varFind(name) : nullptr;
  if (variable) return variable->datap();
  fprintf(stderr, "Verilator has left out %s.%s\n", scopeName, name);
  exit(1);
}

int main(int argc, char** argv) {
  // An interrupted run still reads its counters. This process ends when the requests do.
  for (int number : {SIGINT, SIGTERM, SIGHUP}) signal(number, SIG_IGN);
  VerilatedContext context;
  context.fatalOnError(false);
  context.traceEverOn(VM_TRACE);
  Vharness top(&context);
  const std::vector<void*> places = {
#include "places.h"
  };
  top.clock = top.load = 0;
  top.eval();  // runs the initial blocks, which would erase whatever was loaded before them

#if VM_TRACE
  VerilatedVcdC vcd;
  uint64_t time = 0;
  if (argc > 1) {
    top.trace(&vcd, 99);
    vcd.open(argv[1]);
  }
#endif

  FILE* requests = fdopen(3, "rb");
  FILE* replies = fdopen(4, "wb");
  const uint8_t never = 0;
  bool written = false;
  for (Request request; fread(&request, sizeof request, 1, requests) == 1 && request.operation != CLOSE;) {
    uint8_t* data = request.operation == STEP ? nullptr : static_cast<uint8_t*>(places[request.place]) + request.offset;
    if (request.operation == WRITE) {
      if (fread(data, request.count, 1, requests) != 1) break;
      written = true;
      continue;
    }
    if (written) {
      top.load = 1;
      top.eval();
      top.load = 0;
      top.eval();
      written = false;
    }
    if (request.operation == READ) {
      fwrite(data, request.count, 1, replies);
    } else {
      const uint8_t* until = data ? data : &never;
      uint32_t cycles = 0;
      for (; cycles < request.count && !*until && !context.gotFinish(); cycles++) {
#if VM_TRACE
        if (argc > 1) vcd.dump(time++);
#endif
        top.clock = 1;
        top.eval();
        top.clock = 0;
        top.eval();
      }
      const Progress progress = {cycles, context.gotFinish()};
      context.gotFinish(false);
      fflush(stdout);
      fwrite(&progress, sizeof progress, 1, replies);
    }
    fflush(replies);
  }

#if VM_TRACE
  vcd.close();
#endif
  top.final();
  fputc(0, replies);  // every file is complete
  return 0;
}
