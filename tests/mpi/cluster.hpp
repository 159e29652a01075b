#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/cli/sandbox.hpp"

namespace netprox::cli::testing {

using Json = nlohmann::ordered_json;

inline const std::string program = NETPROX_BUILD_DIR "/netprox";
inline const std::string gallery = NETPROX_SOURCE_DIR "/problems/";

inline Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Expects the same structure and text, and numbers within `tolerance` times max(1, their size).
inline void expect_close(const Json& actual, const Json& expected, double tolerance) {
  if (expected.is_number()) {
    const double value = expected;
    ASSERT_NEAR(actual.get<double>(), value, tolerance * std::max(1.0, std::abs(value)));
  } else if (!expected.is_structured()) {
    ASSERT_EQ(actual, expected);
  } else {
    ASSERT_EQ(actual.size(), expected.size());
    auto part = actual.begin();
    for (auto wanted = expected.begin(); wanted != expected.end(); ++wanted, ++part) {
      ASSERT_TRUE(expected.is_array() || part.key() == wanted.key()) << wanted.key();
      ASSERT_NO_FATAL_FAILURE(expect_close(*part, *wanted, tolerance));
    }
  }
}

inline void expect_same_answer(const Json& actual, const Json& expected, double tolerance) {
  for (const char* key : {"status", "objective", "nodes", "edges"}) {
    SCOPED_TRACE(key);
    expect_close(actual.at(key), expected.at(key), tolerance);
  }
}

/// Runs the program under mpirun, with all traffic on shared memory and loopback.
class Cluster : public Sandbox {
 protected:
  /// `apps` is what follows mpirun's own flags.
  void launch(const Arguments& apps) {
    Arguments words = Arguments{NETPROX_MPIRUN,    "--allow-run-as-root",
                                "--oversubscribe", "--quiet",
                                "--bind-to",       "none",
                                "--timeout",       "500"};
    for (const auto& [name, value] : {std::pair{"pml", "ob1"},
                                      {"btl", "self,vader"},
                                      {"btl_vader_single_copy_mechanism", "none"},
                                      {"oob_tcp_if_include", "lo"},
                                      {"mpi_yield_when_idle", "1"},
                                      {"odls_base_sigkill_timeout", "0"}}) {
      words = words + Arguments{"--mca", name, value};
    }
    words = words + apps;
    std::vector<char*> argv(words.size() + 1);
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
    start({}, [&] {
      // Open MPI keeps memory to the end, which a sanitized build would report.
      ::setenv("LSAN_OPTIONS", "detect_leaks=0", 1);
      ::execv(argv[0], argv.data());
      ::_exit(127);
    });
  }

  Ended run_on(int ranks, const Arguments& arguments) {
    launch(Arguments{"-n", std::to_string(ranks), program} + arguments);
    return finish();
  }

  /// One rank in each folder.
  Ended run_in(const std::vector<std::string>& folders, const Arguments& arguments) {
    Arguments apps;
    for (const std::string& folder : folders) {
      apps =
          apps + Arguments{"-n", "1", "-wdir", path(folder), program} + arguments + Arguments{":"};
    }
    apps.pop_back();
    launch(apps);
    return finish();
  }

  /// With 0 ranks, without mpirun.
  Json solve_on(int ranks, const Arguments& arguments) {
    const Arguments all = Arguments{"solve", "--json"} + arguments;
    const Ended ended = ranks == 0 ? run(all) : run_on(ranks, all);
    EXPECT_TRUE(ended.status == 0 || ended.status == 1) << ended.err;
    return Json::parse(ended.out);
  }
};

}  // namespace netprox::cli::testing
