// A batch of small square matrices, as the batched peers get it.
#pragma once

#include "driver.hpp"

struct SmallSystems {
  int count, n;
  std::vector<double> A, B;  // Row-major, one matrix after another.

  explicit SmallSystems(const Problem& problem)
      : count(problem.array<int>("batch.shape")[0]),
        n(problem.array<int>("batch.shape")[1]),
        A(problem.array<double>("batch.A")),
        B(problem.array<double>("batch.B")) {}
};
