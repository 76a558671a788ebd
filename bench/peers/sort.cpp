// The C++ standard library's sort.
#include <algorithm>
#include <cstdint>
#include <memory>

#include "driver.hpp"

template <class Key>
Work sortCopy(const Problem& problem) {
  auto given = problem.array<double>("keys");
  std::vector<Key> keys(given.begin(), given.end());
  auto sorted = std::make_shared<std::vector<Key>>(keys.size());
  auto call = [=] {
    std::copy(keys.begin(), keys.end(), sorted->begin());
    std::sort(sorted->begin(), sorted->end());
  };
  return {call, [=] { return std::vector<double>(sorted->begin(), sorted->end()); }};
}

int main() {
  return serve({{"sort-u32", sortCopy<uint32_t>},
                {"sort-f32", sortCopy<float>},
                {"sort-f64", sortCopy<double>}});
}
