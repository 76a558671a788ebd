// Plain C loops: they find the memory's limit, and are what a user's own kernel competes with.
#include <memory>
#include <numeric>

#include "driver.hpp"

// Σ b[i]
Work streamingRead(const Problem& problem) {
  auto b = problem.array<double>("b");
  auto total = std::make_shared<double>();
  auto call = [=] {
    const double* data = b.data();
    double sum = 0;
#pragma omp parallel for simd simdlen(32) reduction(+ : sum) num_threads(problem.threads)
    for (size_t i = 0; i < b.size(); i++) sum += data[i];
    *total = sum;
  };
  return {call, [=] { return std::vector<double>{*total}; }};
}

// a ← b + 3·c
Work triad(const Problem& problem) {
  auto b = problem.array<double>("b"), c = problem.array<double>("c");
  auto a = std::make_shared<std::vector<double>>(b.size());
  auto call = [=] {
    double* out = a->data();
#pragma omp parallel for simd num_threads(problem.threads)
    for (size_t i = 0; i < b.size(); i++) out[i] = b[i] + 3 * c[i];
  };
  return {call, [=] { return *a; }};
}

// Σ b[i]·c[i], in partial sums as a declared reduction has. The length is a multiple of 16.
Work dot(const Problem& problem) {
  auto b = problem.array<double>("b"), c = problem.array<double>("c");
  auto total = std::make_shared<double>();
  auto call = [=] {
    const double *x = b.data(), *y = c.data();
    double partials[16] = {};
    for (size_t i = 0; i < b.size(); i += 16) {
      for (int lane = 0; lane < 16; lane++) partials[lane] += x[i + lane] * y[i + lane];
    }
    *total = std::accumulate(partials, partials + 16, 0.0);
  };
  return {call, [=] { return std::vector<double>{*total}; }};
}

// a[i] ← b[0] + … + b[i − 1]
Work scan(const Problem& problem) {
  auto b = problem.array<double>("b");
  auto a = std::make_shared<std::vector<double>>(b.size());
  auto call = [=] {
    double *out = a->data(), sum = 0;
    for (size_t i = 0; i < b.size(); i++) {
      out[i] = sum;
      sum += b[i];
    }
  };
  return {call, [=] { return *a; }};
}

// The Newton iteration of families/packs.ts on 16 lanes, by hand, with what WebAssembly has: 16
// registers of 128 bits, and no FMA.
#ifdef __x86_64__
__attribute__((target("no-avx512f"), noinline))
#endif
__attribute__((optimize("fp-contract=off"))) void newtonBy16(const float* c, float* roots) {
  using Lanes = float __attribute__((vector_size(16), aligned(4)));
  using Mask = int __attribute__((vector_size(16)));
  const Lanes* target = reinterpret_cast<const Lanes*>(c);
  Lanes x[4], residual[4];
  for (int r = 0; r < 4; r++) x[r] = Lanes{} + 1, residual[r] = 2 - target[r];
  for (;;) {
    Mask active[4], any = {};
    for (int r = 0; r < 4; r++) {
      active[r] = (Lanes)((Mask)residual[r] & 0x7fffffff) > 1e-5f * target[r];
      any |= active[r];
    }
    if (!(any[0] | any[1] | any[2] | any[3])) break;
    for (int r = 0; r < 4; r++) {
      x[r] = active[r] ? x[r] - residual[r] / (3 * x[r] * x[r] + 1) : x[r];
      residual[r] = active[r] ? x[r] * x[r] * x[r] + x[r] - target[r] : residual[r];
    }
  }
  for (int r = 0; r < 4; r++) reinterpret_cast<Lanes*>(roots)[r] = x[r];
}

Work newton(const Problem& problem) {
  auto wide = problem.array<double>("c");
  std::vector<float> c(wide.begin(), wide.end());
  auto roots = std::make_shared<std::vector<float>>(c.size());
  auto call = [=] {
    for (size_t i = 0; i < c.size(); i += 16) newtonBy16(&c[i], &(*roots)[i]);
  };
  return {call, [=] { return std::vector<double>(roots->begin(), roots->end()); }};
}

// The chains of harness/peak.ts, x ← a·x + b, in registers of 128 bits and without FMA.
__attribute__((noinline, optimize("fp-contract=off", "no-tree-vectorize"))) void runChains(
    double a, double b, long steps, double* x) {
  using Lanes = double __attribute__((vector_size(16), aligned(8)));
  Lanes values[12];
  for (int chain = 0; chain < 12; chain++) values[chain] = reinterpret_cast<Lanes*>(x)[chain];
  for (long step = 0; step < steps; step++) {
#pragma GCC unroll 12
    for (int chain = 0; chain < 12; chain++) values[chain] = values[chain] * a + b;
  }
  for (int chain = 0; chain < 12; chain++) reinterpret_cast<Lanes*>(x)[chain] = values[chain];
}

Work peak(const Problem& problem) {
  auto chains = problem.array<double>("chains");
  auto x = std::make_shared<std::vector<double>>(24);
  return {[=] { runChains(chains[0], chains[1], chains[2], x->data()); }, [=] { return *x; }};
}

int main() {
  return serve({{"streaming-read", streamingRead}, {"triad", triad}, {"dot", dot}, {"scan", scan},
                {"newton", newton}, {"peak", peak}});
}
