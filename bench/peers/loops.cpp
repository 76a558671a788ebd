// Plain C loops: they find the memory's limit, and are what a user's own kernel competes with.
#include <memory>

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

// Σ b[i]·c[i], free to reassociate as a declared reduction is.
Work dot(const Problem& problem) {
  auto b = problem.array<double>("b"), c = problem.array<double>("c");
  auto total = std::make_shared<double>();
  auto call = [=] {
    double sum = 0;
#pragma omp simd simdlen(32) reduction(+ : sum)
    for (size_t i = 0; i < b.size(); i++) sum += b[i] * c[i];
    *total = sum;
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

int main() {
  return serve({{"streaming-read", streamingRead}, {"triad", triad}, {"dot", dot}, {"scan", scan}});
}
