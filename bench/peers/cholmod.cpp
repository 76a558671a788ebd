// CHOLMOD, which stores matrices by columns.
#include <suitesparse/cholmod.h>

#include <algorithm>
#include <memory>

#include "driver.hpp"

cholmod_common common;

using Sparse = std::shared_ptr<cholmod_sparse>;
using Dense = std::shared_ptr<cholmod_dense>;

Sparse own(cholmod_sparse* A) {
  if (!A) throw std::runtime_error("CHOLMOD status " + std::to_string(common.status));
  return {A, [](cholmod_sparse* A) { cholmod_free_sparse(&A, &common); }};
}

Dense toDense(const std::vector<double>& data) {
  auto x = cholmod_zeros(data.size(), 1, CHOLMOD_REAL, &common);
  std::copy(data.begin(), data.end(), static_cast<double*>(x->x));
  return {x, [](cholmod_dense* x) { cholmod_free_dense(&x, &common); }};
}

// A by rows is Aᵀ by columns.
Sparse toTransposed(const Crs& A) {
  auto T = own(cholmod_allocate_sparse(A.cols, A.rows, A.values.size(), true, true, 0,
                                       CHOLMOD_REAL, &common));
  std::copy(A.rowOffsets.begin(), A.rowOffsets.end(), static_cast<int*>(T->p));
  std::copy(A.columns.begin(), A.columns.end(), static_cast<int*>(T->i));
  std::copy(A.values.begin(), A.values.end(), static_cast<double*>(T->x));
  return T;
}

// Row offsets, columns and values, end to end.
std::vector<double> flatten(const Sparse& A) {
  auto T = own(cholmod_transpose(A.get(), true, &common));
  auto offsets = static_cast<int*>(T->p), columns = static_cast<int*>(T->i);
  auto values = static_cast<double*>(T->x);
  std::vector<double> flat(offsets, offsets + T->ncol + 1);
  flat.insert(flat.end(), columns, columns + offsets[T->ncol]);
  flat.insert(flat.end(), values, values + offsets[T->ncol]);
  return flat;
}

// (Aᵀ)ᵀ·x gathers along rows. CXSparse stands for the form that scatters down columns.
Work spmv(const Problem& problem) {
  auto T = toTransposed(problem.matrix("A"));
  auto x = toDense(problem.array<double>("x"));
  auto y = toDense(std::vector<double>(T->ncol));
  auto call = [=] {
    double alpha[] = {1, 0}, beta[] = {0, 0};
    cholmod_sdmult(T.get(), true, alpha, beta, x.get(), y.get(), &common);
  };
  auto values = static_cast<double*>(y->x);
  return {call, [=] { return std::vector<double>(values, values + y->nrow); }};
}

Work readFile(const Problem& problem) {
  auto A = std::make_shared<Sparse>();
  auto call = [=] {
    A->reset();
    std::shared_ptr<FILE> file(fopen(problem.path("A.mtx").c_str(), "r"), fclose);
    *A = own(cholmod_read_sparse(file.get(), &common));
  };
  return {call, [=] { return flatten(*A); }};
}

int main() {
  cholmod_start(&common);
  common.print = 0;  // Standard output belongs to the harness.
  return serve({{"spmv", spmv}, {"read", readFile}});
}
