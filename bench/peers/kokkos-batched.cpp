// Kokkos Kernels' Serial batched routines, on plain doubles and on its SIMD packs.

#include <Kokkos_Core.hpp>
// The routines' headers need the core's before them.
#include <KokkosBatched_Gemm_Decl.hpp>
#include <KokkosBatched_Gemm_Serial_Impl.hpp>
#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_Trmm_Decl.hpp>
#include <KokkosBatched_Trmm_Serial_Impl.hpp>
#include <KokkosBatched_Trtri_Decl.hpp>
#include <KokkosBatched_Trtri_Serial_Impl.hpp>
#include <KokkosBatched_Vector.hpp>
#include <cstring>

#include "small-systems.hpp"

using namespace KokkosBatched;
using Pack = Vector<SIMD<double>, DefaultVectorLength<double, Kokkos::HostSpace>::value>;
template <class T>
using Batch = Kokkos::View<T***, Kokkos::LayoutRight, Kokkos::HostSpace>;

// The k-th number of the plain, row-major batch, wherever packing has put it.
template <class T>
double& numberAt(const Batch<T>& batch, size_t k) {
  const size_t lanes = sizeof(T) / sizeof(double), area = batch.extent(1) * batch.extent(2);
  const size_t system = k / area;
  return reinterpret_cast<double*>(batch.data())[(system / lanes * area + k % area) * lanes +
                                                 system % lanes];
}

// Times `routine(A, B, C)` on every system. In place, C starts each call as a copy of B.
template <class T, class Routine>
Work overBatch(const Problem& problem, bool inPlace, Routine routine) {
  const SmallSystems systems(problem);
  const int count = systems.count / (sizeof(T) / sizeof(double)), n = systems.n;
  const size_t numbers = systems.A.size();
  Batch<T> A("A", count, n, n), B("B", count, n, n), C("C", count, n, n);
  for (size_t k = 0; k < numbers; k++) {
    numberAt(A, k) = systems.A[k];
    numberAt(B, k) = systems.B[k];
  }
  Work work;
  work.call = [=] {
    for (int b = 0; b < count; b++) {
      auto of = [b](const Batch<T>& M) { return Kokkos::subview(M, b, Kokkos::ALL, Kokkos::ALL); };
      routine(of(A), of(B), of(C));
    }
  };
  work.result = [=] {
    std::vector<double> result(numbers);
    for (size_t k = 0; k < numbers; k++) result[k] = numberAt(C, k);
    return result;
  };
  if (inPlace) {
    work.refresh = [=] { std::memcpy((void*)C.data(), B.data(), numbers * sizeof(double)); };
  }
  return work;
}

template <class T, class Algorithm>
Work gemm(const Problem& problem) {
  return overBatch<T>(problem, false, [](const auto& A, const auto& B, const auto& C) {
    SerialGemm<Trans::NoTranspose, Trans::NoTranspose, Algorithm>::invoke(1.0, A, B, 0.0, C);
  });
}

template <class T, class Algorithm>
Work getrf(const Problem& problem) {
  return overBatch<T>(problem, true, [](const auto&, const auto&, const auto& C) {
    SerialLU<Algorithm>::invoke(C);
  });
}

// trmm and trtri are written for plain scalars only.
Work trmm(const Problem& problem) {
  return overBatch<double>(problem, true, [](const auto& A, const auto&, const auto& C) {
    SerialTrmm<Side::Left, Uplo::Lower, Trans::NoTranspose, Diag::NonUnit,
               Algo::Trmm::Unblocked>::invoke(1.0, A, C);
  });
}

Work trtri(const Problem& problem) {
  return overBatch<double>(problem, true, [](const auto&, const auto&, const auto& C) {
    SerialTrtri<Uplo::Lower, Diag::NonUnit, Algo::Trtri::Unblocked>::invoke(C);
  });
}

int main() {
  Kokkos::ScopeGuard kokkos;
  using Blocked = Algo::Level3::Blocked;
  using Unblocked = Algo::Level3::Unblocked;
  return serve({
      {"gemm", gemm<double, Unblocked>},
      {"gemm blocked", gemm<double, Blocked>},
      {"gemm packed", gemm<Pack, Blocked>},
      {"getrf", getrf<double, Unblocked>},
      {"getrf blocked", getrf<double, Blocked>},
      {"getrf packed", getrf<Pack, Blocked>},
      {"trmm", trmm},
      {"trtri", trtri},
  });
}
