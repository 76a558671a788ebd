// Eigen, with row-major storage.
#include <Eigen/SparseCore>
#include <memory>

#include "driver.hpp"

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

Matrix toMatrix(const Crs& A) {
  return Eigen::Map<const Matrix>(A.rows, A.cols, A.values.size(), A.rowOffsets.data(),
                                  A.columns.data(), A.values.data());
}

Work spmv(const Problem& problem) {
  Matrix A = toMatrix(problem.matrix("A"));
  Eigen::VectorXd x = Eigen::VectorXd::Map(problem.array<double>("x").data(), A.cols());
  auto y = std::make_shared<Eigen::VectorXd>(A.rows());
  return {[=] { y->noalias() = A * x; },
          [=] { return std::vector<double>(y->begin(), y->end()); }};
}

int main() { return serve({{"spmv", spmv}}); }
