#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace netprox {

/// What one rank has sent.
struct Traffic {
  std::uint64_t neighbour_messages = 0;
  std::uint64_t neighbour_bytes = 0;
  std::uint64_t collective_messages = 0;
  std::uint64_t collective_bytes = 0;
};

/// One message each way between this rank and another.
struct Swap {
  int rank = 0;
  std::vector<double> outgoing;
  std::vector<double> incoming;  ///< sized by the caller
};

/// How ranks talk. Apart from swaps, every rank must make the same calls in the same order.
class Transport {
 public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;

  /// Replaces each value by its sum over the ranks, with the same bits on all of them.
  virtual void sum(std::span<double> values) = 0;
  /// Every rank's bytes, in rank order.
  virtual std::vector<std::string> all_gather(const std::string& bytes) = 0;
  /// The same on rank 0; empty on the others.
  virtual std::vector<std::string> gather(const std::string& bytes) = 0;
  /// Rank 0's bytes.
  virtual std::string broadcast(const std::string& bytes) = 0;
  /// Sends outgoing[r] to rank r, and returns what each rank sent to this one.
  virtual std::vector<std::string> all_to_all(const std::vector<std::string>& outgoing) = 0;

  /// Starts the swaps and returns at once. Their buffers are in use until finish_swaps returns.
  virtual void start_swaps(std::span<Swap> swaps) = 0;
  virtual void finish_swaps() = 0;

  virtual Traffic traffic() const = 0;
};

/// The transport of a process that works alone. It has no state, so threads may share it.
Transport& single_process();

/// MPI where a launcher such as mpirun or srun started this process; else null, with MPI never
/// started. Throws Error where there are several ranks but this build has no MPI.
std::unique_ptr<Transport> launched_transport();

}  // namespace netprox
