// Kokkos's bin sort. Debian's build has the Serial space only.
#include <Kokkos_Core.hpp>
#include <Kokkos_Sort.hpp>
#include <cstdint>

#include "driver.hpp"

template <class Key>
Work sortCopy(const Problem& problem) {
  auto given = problem.array<double>("keys");
  Kokkos::View<Key*, Kokkos::Serial> keys("keys", given.size()), sorted("sorted", given.size());
  std::copy(given.begin(), given.end(), keys.data());
  auto call = [=] {
    Kokkos::deep_copy(sorted, keys);
    // Left to itself, Kokkos would call std::sort here.
    const bool useBins = true;
    Kokkos::sort(sorted, useBins);
  };
  return {call, [=] { return std::vector<double>(sorted.data(), sorted.data() + sorted.size()); }};
}

int main() {
  Kokkos::ScopeGuard kokkos;
  return serve({{"sort-u32", sortCopy<uint32_t>},
                {"sort-f32", sortCopy<float>},
                {"sort-f64", sortCopy<double>}});
}
