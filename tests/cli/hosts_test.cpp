#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <set>
#include <sstream>

#include "framework/io/files.hpp"
#include "framework/support/machine.hpp"
#include "tests/cli/solve_fixture.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

/// Runs the program among the mocks of fixtures/mocks.c.
class Hosts : public Solve {
 protected:
  static std::function<void()> with(const std::map<std::string, std::string>& variables) {
    return [variables] {
      ::setenv("LD_PRELOAD", NETPROX_BUILD_DIR "/cli_fixtures/mocks.so", 1);
      ::setenv("ASAN_OPTIONS", "verify_asan_link_order=0", 1);
      for (const auto& [name, value] : variables) {
        ::setenv(name.c_str(), value.c_str(), 1);
      }
    };
  }

  std::function<void()> in_container(const std::string& file, const std::string& limit) const {
    write("proc/cgroup", "0::/\n");
    write("proc/mountinfo", "30 2 0:26 / group rw - cgroup2 cgroup2 rw\n");
    write("group/memory.swap.max", "0\n");
    write("group/" + file, limit + '\n');
    return with({{"MOCK_PROC", "proc"}});
  }

  const Arguments saved = mean + Arguments{"--out", "out"};
};

TEST_F(Hosts, RefuseCopiesThatSrunStartedWithoutMpi) {
  const Ended ended = run(saved, with({{"SLURM_STEP_ID", "0"}, {"SLURM_STEP_NUM_TASKS", "4"}}));
  EXPECT_EQ(ended.status, 2);
  EXPECT_THAT(ended.err, HasSubstr("srun --mpi=pmix"));
  EXPECT_FALSE(exists("out"));
  EXPECT_EQ(run({"--version"}, with({{"SLURM_STEP_NUM_TASKS", "4"}})).status, 0);
  // A batch script, `srun -n 1` within one, and `mpirun -n 1` within a step.
  EXPECT_EQ(run(mean, with({{"SLURM_NTASKS", "4"}, {"SLURM_PROCID", "0"}})).status, 0);
  EXPECT_EQ(
      run(mean,
          with({{"SLURM_NTASKS", "4"}, {"SLURM_STEP_ID", "0"}, {"SLURM_STEP_NUM_TASKS", "1"}}))
          .status,
      0);
  EXPECT_EQ(run(mean, with({{"OMPI_COMM_WORLD_SIZE", "1"}, {"SLURM_STEP_NUM_TASKS", "4"}})).status,
            0);
}

TEST_F(Hosts, KeepEachOtherOutOfAFolderOnNfs) {
  std::optional<OutputFolder> other(path("out"));
  EXPECT_THAT(run(saved, with({})).err, HasSubstr("another netprox"));
  other.reset();
  EXPECT_EQ(run(saved, with({})).status, 0);
}

TEST_F(Hosts, MarkAFolderThatTheyCannotLock) {
  const auto no_locks = with({{"MOCK_FLOCK", std::to_string(ENOLCK)}});
  start(endless + Arguments{"--checkpoint", "0.01"}, no_locks);
  wait_until([&] { return exists("out/state.bin"); });
  EXPECT_THAT(finish(SIGKILL).err, HasSubstr("warning: cannot lock"));
  ASSERT_TRUE(std::filesystem::is_symlink(path("out/.netprox.owner")));
  EXPECT_EQ(run(saved, no_locks).status, 0) << "the mark of a process that is gone";

  std::filesystem::create_symlink("host elsewhere, process 7", path("out/.netprox.owner"));
  const Ended taken = run(saved, no_locks);
  EXPECT_EQ(taken.status, 2);
  EXPECT_THAT(taken.err, HasSubstr("host elsewhere"));
  EXPECT_THAT(run(saved, with({{"MOCK_FLOCK", std::to_string(EIO)}})).err,
              HasSubstr("error: cannot lock"));
}

TEST_F(Hosts, StageUnderNamesOfTheirOwnAndClearThoseOfTheDead) {
  write("out/.state.bin.0123.netprox-partial", "half");
  run(saved, with({{"MOCK_LOG", "log"}}));
  run(saved, with({{"MOCK_LOG", "log"}}));
  std::set<std::string> staged;
  std::istringstream log(read("log"));
  for (std::string action, name; log >> action >> name;) {
    if (action == "rename") {
      staged.insert(name);
    }
  }
  EXPECT_EQ(staged.size(), 14);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("out")), {}), 7);
}

TEST_F(Hosts, SyncANewCheckpointsNameBeforeRemovingTheOld) {
  run(saved + Arguments{"--keep-local"});
  run(saved + Arguments{"--keep-local"}, with({{"MOCK_LOG", "log"}}));
  EXPECT_THAT(read("log"),
              ContainsRegex("rename [^\n]*state-[^\n]*\nsync folder\nremove [^\n]*state-"));
}

TEST_F(Hosts, RefuseWhatTheContainerCannotHold) {
  const auto container = in_container("memory.max", "300000000");
  write("wide.prox", "network path(1)  node i { var x[40000000]  cost l1(x) }");
  // Each of these fits, but not all together.
  write("many.prox", R"(data a = ones(12000000)  data b = a + 1  data c = a + 2  data d = a + 3
    data f = a + 4  data s = sum(sum(a + b + c + d + f + k) for k in 1:1000)
    network path(1)  node i { var x  cost l1(x - s) })");
  for (const char* file : {"wide.prox", "many.prox"}) {
    const Ended ended = run({"solve", file}, container);
    EXPECT_EQ(ended.status, 2);
    EXPECT_THAT(ended.err, HasSubstr("limit of 0.3 GB that this container"));
  }
  EXPECT_EQ(run(mean, container).status, 0);
}

TEST_F(Hosts, SayWhenThreadsAreCapped) {
  EXPECT_THAT(run(mean + Arguments{"--threads", "4000"}).err,
              HasSubstr("--threads 4000 is capped at " + std::to_string(usable_cores())));
  const auto container = in_container("cpu.max", "40000 100000");
  EXPECT_THAT(run(mean + Arguments{"--threads", "2"}, container).err,
              HasSubstr("capped at 1, the CPU quota"));
  // One job, and so one chain of warm starts.
  run({"batch", "mean.prox", "--sweep", "scale=1,2", "--jobs", "0", "--out", "out"}, container);
  EXPECT_EQ(read_csv("out/summary.csv").at(1).at("start"), "warm");
}

}  // namespace
}  // namespace netprox::cli::testing
