#include "framework/support/machine.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace netprox {
namespace {

/// A mock of /proc/self and of the mounted control groups.
class ControlGroups : public testing::Test {
 protected:
  ~ControlGroups() override { std::filesystem::remove_all(root_); }

  void put(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name, std::ios::app) << text << '\n';
  }
  void mount(const std::string& from, const std::string& at, const std::string& kind) const {
    put("mountinfo", "30 2 0:26 " + from + ' ' + (root_ / at).string() + " rw shared:4 - " + kind);
  }
  GroupLimits limits() const { return read_group_limits(root_); }

 private:
  std::filesystem::path root_ =
      std::filesystem::temp_directory_path() / ("netprox-groups-" + std::to_string(::getpid()));
};

TEST_F(ControlGroups, OfVersion2TakeTheTightestAncestor) {
  put("cgroup", "0::/job/step/task");
  mount("/", "my\\040groups", "cgroup2 cgroup2 rw");
  put("my groups/job/memory.max", "1000000");
  put("my groups/job/memory.swap.max", "0");
  put("my groups/job/cpu.max", "800000 100000");
  put("my groups/job/step/memory.max", "5000000");
  put("my groups/job/step/cpu.max", "75000 50000");
  put("my groups/job/step/task/memory.max", "max");
  put("my groups/job/step/task/cpu.max", "max 100000");
  put("my groups/other/memory.max", "1");
  EXPECT_EQ(limits().memory, 1e6);
  EXPECT_EQ(limits().memory_and_swap, 1e6);
  EXPECT_EQ(limits().cores, 1.5);
}

TEST_F(ControlGroups, OfVersion1MayBeMountedFromTheContainersOwn) {
  put("cgroup", "5:cpuset:/\n4:memory:/docker/a1\n3:cpu,cpuacct:/docker/a1\n0::/");
  mount("/docker/a1", "memory", "cgroup cgroup rw,memory");
  mount("/docker/b2", "elsewhere", "cgroup cgroup rw,memory");
  mount("/docker/a1", "cpu", "cgroup cgroup rw,cpu,cpuacct");
  put("memory/memory.limit_in_bytes", "2000000");
  put("elsewhere/memory.limit_in_bytes", "1");
  put("cpu/cpu.cfs_quota_us", "300000");
  put("cpu/cpu.cfs_period_us", "100000");
  EXPECT_EQ(limits().memory, 2e6);
  EXPECT_EQ(limits().cores, 3);
}

TEST_F(ControlGroups, ThatAreAbsentOrOpenLimitNothing) {
  EXPECT_EQ(limits().memory, HUGE_VAL);
  put("cgroup", "3:cpu:/");
  mount("/", "cpu", "cgroup cgroup rw,cpu");
  put("cpu/cpu.cfs_quota_us", "-1");
  put("cpu/cpu.cfs_period_us", "100000");
  EXPECT_EQ(limits().cores, HUGE_VAL);
}

}  // namespace
}  // namespace netprox
