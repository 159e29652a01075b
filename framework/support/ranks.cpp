#include "framework/support/ranks.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <thread>

#include "framework/support/bytes.hpp"
#include "framework/support/first_fault.hpp"
#include "framework/support/machine.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

struct Cores {
  std::array<char, 256> host{};
  cpu_set_t allowed{};

  bool overlap(const Cores& other) const {
    cpu_set_t both;
    CPU_AND(&both, &allowed, &other.allowed);
    return host == other.host && CPU_COUNT(&both) > 0;
  }
};

Cores own_cores() {
  Cores cores;
  ::gethostname(cores.host.data(), cores.host.size() - 1);
  if (::sched_getaffinity(0, sizeof cores.allowed, &cores.allowed) != 0) {
    for (unsigned core = 0; core < std::thread::hardware_concurrency(); ++core) {
      CPU_SET(core, &cores.allowed);
    }
  }
  return cores;
}

template <typename T>
std::vector<T> from_every_rank(Transport& transport, const T& own) {
  std::vector<T> all;
  for (const std::string& bytes : transport.all_gather((ByteWriter() << own).bytes())) {
    all.push_back(ByteReader(bytes).read<T>());
  }
  return all;
}

}  // namespace

void on_every_rank(Transport& transport, const std::function<void()>& work) {
  FirstFault fault;
  fault.attempt(0, work);
  fault.agree(transport);
}

void on_first_rank(Transport& transport, const std::function<void()>& work) {
  on_every_rank(transport, [&] {
    if (transport.rank() == 0) {
      work();
    }
  });
}

bool on_any_rank(Transport& transport, bool holds) {
  double count = holds ? 1 : 0;
  transport.sum({&count, 1});
  return count > 0;
}

std::string first_of_ranks(const std::string& own, Transport& transport) {
  for (std::string& text : transport.all_gather(own)) {
    if (!text.empty()) {
      return std::move(text);
    }
  }
  return {};
}

void take_greatest_of_ranks(std::span<double> numbers, Transport& transport) {
  ByteWriter writer;
  for (double& number : numbers) {
    writer << (number = std::isnan(number) ? INFINITY : number);
  }
  for (const std::string& bytes : transport.all_gather(writer.bytes())) {
    ByteReader reader(bytes);
    for (double& number : numbers) {
      number = std::max(number, reader.read<double>());
    }
  }
}

double greatest_of_ranks(double own, Transport& transport) {
  take_greatest_of_ranks({&own, 1}, transport);
  return own;
}

void wait_for_all_ranks(Transport& transport) { on_any_rank(transport, false); }

int share_of_cores(Transport& transport) {
  const Cores own = own_cores();
  const std::vector<Cores> all = from_every_rank(transport, own);
  const auto sharers =
      std::ranges::count_if(all, [&](const Cores& other) { return own.overlap(other); });
  // Ranks that a launcher starts on one host are in one container, and so share its quota.
  const auto housemates = static_cast<double>(std::ranges::count(all, own.host, &Cores::host));
  const double of_cores = CPU_COUNT(&own.allowed) / std::max(1.0, static_cast<double>(sharers));
  const double of_quota = std::ceil(group_limits().cores) / housemates;
  return std::max(1, static_cast<int>(std::min(of_cores, of_quota)));
}

}  // namespace netprox
