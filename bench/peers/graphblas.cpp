// SuiteSparse:GraphBLAS, on as many threads as the problem names.
extern "C" {
#include <GraphBLAS.h>
}

#include <memory>
#include <type_traits>

#include "driver.hpp"

using Matrix = std::shared_ptr<std::remove_pointer_t<GrB_Matrix>>;
using Vector = std::shared_ptr<std::remove_pointer_t<GrB_Vector>>;

void check(GrB_Info info) {
  if (info < 0) throw std::runtime_error("GraphBLAS status " + std::to_string(info));
}

Matrix toMatrix(const Crs& A) {
  std::vector<GrB_Index> offsets(A.rowOffsets.begin(), A.rowOffsets.end());
  std::vector<GrB_Index> columns(A.columns.begin(), A.columns.end());
  GrB_Matrix matrix;
  check(GrB_Matrix_import_FP64(&matrix, GrB_FP64, A.rows, A.cols, offsets.data(), columns.data(),
                               A.values.data(), offsets.size(), columns.size(), A.values.size(),
                               GrB_CSR_FORMAT));
  check(GrB_Matrix_wait(matrix, GrB_MATERIALIZE));
  return {matrix, [](GrB_Matrix matrix) { GrB_Matrix_free(&matrix); }};
}

Vector toVector(const std::vector<double>& data) {
  GrB_Vector vector;
  check(GrB_Vector_new(&vector, GrB_FP64, data.size()));
  for (GrB_Index i = 0; i < data.size(); i++) GrB_Vector_setElement_FP64(vector, data[i], i);
  check(GrB_Vector_wait(vector, GrB_MATERIALIZE));
  return {vector, [](GrB_Vector vector) { GrB_Vector_free(&vector); }};
}

Work spmv(const Problem& problem) {
  check(GxB_Global_Option_set(GxB_GLOBAL_NTHREADS, problem.threads));
  auto crs = problem.matrix("A");
  GrB_Index rows = crs.rows;
  auto A = toMatrix(crs);
  auto x = toVector(problem.array<double>("x"));
  auto y = toVector(std::vector<double>(rows));
  // Adding into a full vector of zeros works in place; plain y = A·x allocates a new one.
  auto call = [=] {
    check(GrB_Vector_assign_FP64(y.get(), nullptr, nullptr, 0, GrB_ALL, rows, nullptr));
    check(GrB_mxv(y.get(), nullptr, GrB_PLUS_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, A.get(), x.get(),
                  nullptr));
    check(GrB_Vector_wait(y.get(), GrB_MATERIALIZE));
  };
  auto result = [=] {
    std::vector<double> values(rows);
    for (GrB_Index i = 0; i < rows; i++) GrB_Vector_extractElement_FP64(&values[i], y.get(), i);
    return values;
  };
  return {call, result};
}

int main() {
  check(GrB_init(GrB_NONBLOCKING));
  return serve({{"spmv", spmv}});
}
