// The C interface of a Verilated module `bench`, for lvdsgen to load.
#include <cstdint>

#include "Vbench.h"
#include "verilated.h"

namespace {
struct Instance {
  VerilatedContext context;
  Vbench* bench;
};

struct Sample {
  uint64_t pairs, edges;
  uint32_t lines;
};
}  // namespace

// A `$finish` or `$stop` in a user's module must not end lvdsgen.
void vl_finish(const char*, int, const char*) {}
void vl_stop(const char*, int, const char*) {}

extern "C" {
Instance* bench_new() {
  auto* instance = new Instance;
  instance->context.threads(1);
  instance->bench = new Vbench(&instance->context);
  instance->bench->eval();
  return instance;
}

void bench_delete(Instance* instance) {
  delete instance->bench;
  delete instance;
}

Sample bench_poke(Instance* instance, uint64_t inputs) {
  Vbench& bench = *instance->bench;
  bench.inputs = inputs;
  bench.poke = !bench.poke;
  bench.eval();
  return {bench.pairs, 0, bench.lines};
}

Sample bench_oscillate(Instance* instance, uint64_t edges) {
  Vbench& bench = *instance->bench;
  const Sample before = {bench.pairs, 0, bench.lines};
  uint64_t given = 0;
  while (given < edges && bench.pairs == before.pairs && bench.lines == before.lines) {
    bench.oscillator = !bench.oscillator;
    bench.eval();
    given++;
  }
  return {bench.pairs, given, bench.lines};
}
}
