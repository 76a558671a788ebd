// The LAPACK that comes with OpenBLAS, on square column-major matrices.
#include <algorithm>
#include <cmath>
#include <memory>

#include "driver.hpp"

// Fortran passes everything by address, and then the length of each string.
extern "C" {
void dgetrf_(int*, int*, double*, int*, int*, int*);
void dpotrf_(const char*, int*, double*, int*, int*, size_t);
void dgeqrf_(int*, int*, double*, int*, double*, double*, int*, int*);
void dsyevd_(const char*, const char*, int*, double*, int*, double*, double*, int*, int*, int*,
             int*, size_t, size_t);
void dgesdd_(const char*, int*, int*, double*, int*, double*, double*, int*, double*, int*,
             double*, int*, int*, int*, size_t);
}

struct Operands {
  std::vector<double> given, outputs, work;
  std::vector<int> integers;
  int n, workSize, integerCount, info = 0;
  // The outputs lie end to end: n values, then two matrices. The first starts as A.
  double *values, *first, *second;

  explicit Operands(const Problem& problem) : given(problem.array<double>("A")) {
    n = std::lround(std::sqrt(given.size()));
    outputs.resize(n + 2 * n * n);
    work.resize(workSize = 5 * n * n + 128 * n);
    integers.resize(integerCount = 8 * n);
    values = outputs.data(), first = values + n, second = first + n * n;
  }
};

template <void (*routine)(Operands&)>
Work timed(const Problem& problem) {
  auto o = std::make_shared<Operands>(problem);
  auto call = [=] {
    routine(*o);
    if (o->info != 0) throw std::runtime_error("info is " + std::to_string(o->info));
  };
  return {call, [=] { return o->outputs; },
          [=] { std::copy(o->given.begin(), o->given.end(), o->first); }};
}

void getrf(Operands& o) {
  dgetrf_(&o.n, &o.n, o.first, &o.n, o.integers.data(), &o.info);
  for (int k = 0; k < o.n; k++) o.values[k] = o.integers[k] - 1;
}

void potrf(Operands& o) { dpotrf_("L", &o.n, o.first, &o.n, &o.info, 1); }

void geqrf(Operands& o) {
  dgeqrf_(&o.n, &o.n, o.first, &o.n, o.values, o.work.data(), &o.workSize, &o.info);
}

void syev(Operands& o) {
  dsyevd_("V", "L", &o.n, o.first, &o.n, o.values, o.work.data(), &o.workSize, o.integers.data(),
          &o.integerCount, &o.info, 1, 1);
}

// U overwrites A.
void gesvd(Operands& o) {
  dgesdd_("O", &o.n, &o.n, o.first, &o.n, o.values, nullptr, &o.n, o.second, &o.n, o.work.data(),
          &o.workSize, o.integers.data(), &o.info, 1);
}

int main() {
  return serve({{"getrf", timed<getrf>},
                {"potrf", timed<potrf>},
                {"geqrf", timed<geqrf>},
                {"syev", timed<syev>},
                {"gesvd", timed<gesvd>}});
}
