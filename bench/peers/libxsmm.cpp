// LIBXSMM, which generates machine code for each size of product.

#include <libxsmm.h>

#include <memory>

#include "small-systems.hpp"

Work gemm(const Problem& problem) {
  auto systems = std::make_shared<SmallSystems>(problem);
  auto C = std::make_shared<std::vector<double>>(systems->A.size());
  const int n = systems->n, prefetch = LIBXSMM_PREFETCH_NONE;
  const double alpha = 1, beta = 0;
  auto multiply =
      libxsmm_dmmdispatch(n, n, n, nullptr, nullptr, nullptr, &alpha, &beta, nullptr, &prefetch);
  if (!multiply) throw std::runtime_error("no kernel for this processor");
  // It is column-major, and so is asked for Cᵀ = Bᵀ·Aᵀ.
  return {[=] {
            for (size_t at = 0; at < C->size(); at += n * n) {
              multiply(&systems->B[at], &systems->A[at], &(*C)[at]);
            }
          },
          [=] { return *C; }};
}

int main() { return serve({{"gemm", gemm}}); }
