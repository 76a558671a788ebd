// What every C++ peer shares: reading operands, and answering the harness (see ../README.md).
#pragma once

#include <chrono>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

struct Crs {
  int rows, cols;
  std::vector<int> rowOffsets, columns;
  std::vector<double> values;
};

// The folder in which the harness left one problem's operands.
struct Problem {
  std::string folder;
  int threads;

  std::string path(const std::string& name) const { return folder + "/" + name; }

  template <class T>
  std::vector<T> array(const std::string& name) const {
    std::ifstream file(path(name), std::ios::binary | std::ios::ate);
    if (!file) throw std::runtime_error("cannot open " + path(name));
    std::vector<T> data(file.tellg() / sizeof(T));
    file.seekg(0).read(reinterpret_cast<char*>(data.data()), data.size() * sizeof(T));
    return data;
  }

  Crs matrix(const std::string& name) const {
    auto shape = array<int>(name + ".shape");
    return {shape[0], shape[1], array<int>(name + ".rowOffsets"), array<int>(name + ".columns"),
            array<double>(name + ".values")};
  }
};

// `call` is timed. `result` is not, and gives the last call's answer.
struct Work {
  std::function<void()> call;
  std::function<std::vector<double>()> result;
  // For work in place: restores the input before each call, off the clock.
  std::function<void()> refresh;
};

using Operations = std::map<std::string, Work (*)(const Problem&)>;

inline std::string timeBatches(const Work& work, long calls, int samples) {
  using Clock = std::chrono::steady_clock;
  std::ostringstream times;
  for (int sample = 0; sample < samples; sample++) {
    auto start = Clock::now();
    for (long call = 0; call < calls; call++) {
      if (work.refresh) {
        auto paused = Clock::now();
        work.refresh();
        start += Clock::now() - paused;
      }
      work.call();
    }
    times << '\t' << std::chrono::duration<double, std::milli>(Clock::now() - start).count();
  }
  return times.str();
}

// Answers requests until standard input closes.
inline int serve(const Operations& operations) {
  Work work;
  for (std::string line; std::getline(std::cin, line);) {
    std::vector<std::string> request;
    std::istringstream fields(line);
    for (std::string field; std::getline(fields, field, '\t');) request.push_back(field);
    try {
      std::string answer;
      if (request.at(0) == "prepare") {
        work = {};  // Frees the last problem before the next is loaded.
        work = operations.at(request.at(1))({request.at(3), std::stoi(request.at(2))});
      } else if (request.at(0) == "time") {
        answer = timeBatches(work, std::stol(request.at(1)), std::stoi(request.at(2)));
      } else {
        auto result = work.result();
        std::ofstream(request.at(1), std::ios::binary)
            .write(reinterpret_cast<char*>(result.data()), result.size() * sizeof(double));
      }
      std::cout << "ok" << answer << std::endl;
    } catch (const std::exception& error) {
      std::cout << "error\t" << error.what() << std::endl;
    }
  }
  return 0;
}
