// OpenBLAS through its C interface.
#include <cblas.h>

#include <cmath>
#include <memory>

#include "driver.hpp"

using Array = std::shared_ptr<std::vector<double>>;

Array load(const Problem& problem, const char* name) {
  return std::make_shared<std::vector<double>>(problem.array<double>(name));
}

// The work of `call(n, x, y)`, whose answer is the number that it returns.
template <class Call>
Work reduction(const Problem& problem, Call call) {
  auto x = load(problem, "x"), y = load(problem, "y");
  auto total = std::make_shared<double>();
  return {[=] { *total = call(x->size(), x->data(), y->data()); },
          [=] { return std::vector<double>{*total}; }};
}

// The work of `call(n, x, y)`, whose answer is y after one call on the operands as they came.
template <class Call>
Work inPlace(const Problem& problem, Call call) {
  auto x = load(problem, "x"), y = load(problem, "y");
  auto result = [=] {
    auto first = load(problem, "x"), second = load(problem, "y");
    call(first->size(), first->data(), second->data());
    return *second;
  };
  return {[=] { call(x->size(), x->data(), y->data()); }, result};
}

#define ON_VECTORS(kind, expression) \
  [](const Problem& p) { return kind(p, [](int n, double* x, double* y) { return expression; }); }

// y ← A·x
template <CBLAS_ORDER order>
Work gemv(const Problem& problem) {
  auto A = load(problem, "A"), x = load(problem, "x"), y = load(problem, "x");
  int n = x->size();
  auto call = [=] {
    cblas_dgemv(order, CblasNoTrans, n, n, 1, A->data(), n, x->data(), 1, 0, y->data(), 1);
  };
  return {call, [=] { return *y; }};
}

// C ← A·B, all row-major
Work gemm(const Problem& problem) {
  auto A = load(problem, "A"), B = load(problem, "B"), C = load(problem, "A");
  int n = std::lround(std::sqrt(A->size()));
  auto call = [=] {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, A->data(), n, B->data(), n,
                0, C->data(), n);
  };
  return {call, [=] { return *C; }};
}

// The same for any shape, which is m, n and k.
Work gemmOfShape(const Problem& problem) {
  auto shape = problem.array<int>("shape");
  int m = shape[0], n = shape[1], k = shape[2];
  auto A = load(problem, "A"), B = load(problem, "B");
  auto C = std::make_shared<std::vector<double>>(m * n);
  auto call = [=] {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, m, n, k, 1, A->data(), k, B->data(), n,
                0, C->data(), n);
  };
  return {call, [=] { return *C; }};
}

int main() {
  return serve({
      {"axpy", ON_VECTORS(inPlace, cblas_daxpy(n, 3, x, 1, y, 1))},
      {"axpby", ON_VECTORS(inPlace, cblas_daxpby(n, 3, x, 1, -1, y, 1))},
      {"scal", ON_VECTORS(inPlace, cblas_dscal(n, -1, y, 1))},
      {"swap", ON_VECTORS(inPlace, cblas_dswap(n, x, 1, y, 1))},
      {"rot", ON_VECTORS(inPlace, cblas_drot(n, x, 1, y, 1, 0.6, 0.8))},
      {"dot", ON_VECTORS(reduction, cblas_ddot(n, x, 1, y, 1))},
      {"sum", ON_VECTORS(reduction, cblas_dsum(n, x, 1))},
      {"nrm1", ON_VECTORS(reduction, cblas_dasum(n, x, 1))},
      {"nrm2", ON_VECTORS(reduction, cblas_dnrm2(n, x, 1))},
      {"iamax", ON_VECTORS(reduction, cblas_idamax(n, x, 1))},
      {"gemv-right", gemv<CblasRowMajor>},
      {"gemv-left", gemv<CblasColMajor>},
      {"gemm", gemm},
      {"gemm-of-shape", gemmOfShape},
  });
}
