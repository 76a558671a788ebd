// CXSparse, which stores matrices by columns.
#include <suitesparse/cs.h>

#include <algorithm>
#include <memory>

#include "driver.hpp"

std::shared_ptr<cs_di> toMatrix(Crs A) {
  // A by rows is Aᵀ by columns.
  cs_di transposed{int(A.values.size()), A.cols,          A.rows, A.rowOffsets.data(),
                   A.columns.data(),     A.values.data(), -1};
  return {cs_di_transpose(&transposed, true), cs_di_spfree};
}

Work spmv(const Problem& problem) {
  auto A = toMatrix(problem.matrix("A"));
  auto x = problem.array<double>("x");
  auto y = std::make_shared<std::vector<double>>(A->m);
  auto call = [=] {
    std::fill(y->begin(), y->end(), 0.0);
    cs_di_gaxpy(A.get(), x.data(), y->data());
  };
  return {call, [=] { return *y; }};
}

int main() { return serve({{"spmv", spmv}}); }
