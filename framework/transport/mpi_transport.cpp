#include "framework/transport/mpi_transport.hpp"

#include <netprox/error.hpp>

#ifdef NETPROX_WITH_MPI
#include <mpi.h>

#include <algorithm>
#include <climits>
#include <numeric>

namespace netprox {
namespace {

/// MPI counts in int, so longer messages go in pieces.
constexpr std::size_t piece_size = std::size_t{1} << 30U;
constexpr int swap_tag = 1;
constexpr int bytes_tag = 2;

using Requests = std::vector<MPI_Request>;

/// Calls post(offset, count) for each piece of `size` bytes.
template <typename Post>
void in_pieces(std::size_t size, const Post& post) {
  for (std::size_t at = 0; at < size; at += piece_size) {
    post(at, static_cast<int>(std::min(piece_size, size - at)));
  }
}

void wait_for(Requests& requests) {
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

/// A failed MPI call ends the whole job, which is MPI's default.
class MpiTransport final : public Transport {
 public:
  MpiTransport() {
    int is_started = 0;
    MPI_Initialized(&is_started);
    owns_mpi_ = is_started == 0;
    if (owns_mpi_) {
      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    }
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
  }

  ~MpiTransport() override {
    MPI_Comm_free(&world_);
    if (owns_mpi_) {
      MPI_Finalize();
    }
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  Traffic traffic() const override { return traffic_; }

  /// MPI_Allreduce does not promise every rank the same bits.
  void sum(std::span<double> values) override {
    count_collective(values.size_bytes());
    in_pieces(values.size(), [&](std::size_t at, int count) {
      double* data = values.data() + at;
      MPI_Reduce(rank_ == 0 ? MPI_IN_PLACE : data, rank_ == 0 ? data : nullptr, count, MPI_DOUBLE,
                 MPI_SUM, 0, world_);
      MPI_Bcast(data, count, MPI_DOUBLE, 0, world_);
    });
  }

  std::vector<std::string> all_gather(const std::string& bytes) override {
    const std::uint64_t own = bytes.size();
    std::vector<std::uint64_t> sizes(size_);
    MPI_Allgather(&own, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, world_);
    const std::uint64_t total = std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0});
    if (total > INT_MAX) {
      return all_to_all(std::vector<std::string>(size_, bytes));
    }
    count_collective(own);
    std::vector<std::string> all(size_);
    if (total > 0) {
      const std::vector<int> counts(sizes.begin(), sizes.end());
      std::vector<int> starts(size_);
      std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
      std::string joined(total, 0);
      MPI_Allgatherv(bytes.data(), counts[rank_], MPI_BYTE, joined.data(), counts.data(),
                     starts.data(), MPI_BYTE, world_);
      for (int from = 0; from < size_; ++from) {
        all[from] = joined.substr(starts[from], counts[from]);
      }
    }
    return all;
  }

  std::vector<std::string> gather(const std::string& bytes) override {
    count_collective(rank_ == 0 ? 0 : bytes.size());
    const std::uint64_t own = bytes.size();
    std::vector<std::uint64_t> sizes(rank_ == 0 ? size_ : 0);
    MPI_Gather(&own, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, 0, world_);
    Requests requests;
    std::vector<std::string> all(sizes.size());
    receive_each(sizes, all, requests);
    send(bytes.data(), bytes.size(), 0, bytes_tag, requests);
    wait_for(requests);
    return all;
  }

  std::string broadcast(const std::string& bytes) override {
    count_collective(rank_ == 0 ? bytes.size() : 0);
    std::uint64_t size = bytes.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, 0, world_);
    std::string result = rank_ == 0 ? bytes : std::string(size, 0);
    in_pieces(size, [&](std::size_t at, int count) {
      MPI_Bcast(result.data() + at, count, MPI_BYTE, 0, world_);
    });
    return result;
  }

  std::vector<std::string> all_to_all(const std::vector<std::string>& outgoing) override {
    std::vector<std::uint64_t> own(size_);
    std::ranges::transform(outgoing, own.begin(), [](const std::string& s) { return s.size(); });
    count_collective(std::accumulate(own.begin(), own.end(), std::uint64_t{0}) - own[rank_]);
    std::vector<std::uint64_t> sizes(size_);
    MPI_Alltoall(own.data(), 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, world_);
    Requests requests;
    std::vector<std::string> incoming(size_);
    receive_each(sizes, incoming, requests);
    for (int to = 0; to < size_; ++to) {
      send(outgoing[to].data(), outgoing[to].size(), to, bytes_tag, requests);
    }
    wait_for(requests);
    return incoming;
  }

  void start_swaps(std::span<Swap> swaps) override {
    for (Swap& swap : swaps) {
      receive(swap.incoming.data(), swap.incoming.size() * sizeof(double), swap.rank, swap_tag,
              swapping_);
    }
    for (const Swap& swap : swaps) {
      const std::size_t size = swap.outgoing.size() * sizeof(double);
      send(swap.outgoing.data(), size, swap.rank, swap_tag, swapping_);
      traffic_.neighbour_messages += size > 0 ? 1 : 0;
      traffic_.neighbour_bytes += size;
    }
  }

  void finish_swaps() override { wait_for(swapping_); }

 private:
  void count_collective(std::size_t bytes) {
    ++traffic_.collective_messages;
    traffic_.collective_bytes += bytes;
  }

  void send(const void* data, std::size_t size, int to, int tag, Requests& requests) const {
    in_pieces(size, [&](std::size_t at, int count) {
      MPI_Isend(static_cast<const char*>(data) + at, count, MPI_BYTE, to, tag, world_,
                &requests.emplace_back());
    });
  }

  void receive(void* data, std::size_t size, int from, int tag, Requests& requests) const {
    in_pieces(size, [&](std::size_t at, int count) {
      MPI_Irecv(static_cast<char*>(data) + at, count, MPI_BYTE, from, tag, world_,
                &requests.emplace_back());
    });
  }

  void receive_each(const std::vector<std::uint64_t>& sizes, std::vector<std::string>& incoming,
                    Requests& requests) const {
    for (std::size_t from = 0; from < sizes.size(); ++from) {
      incoming[from].resize(sizes[from]);
      receive(incoming[from].data(), sizes[from], static_cast<int>(from), bytes_tag, requests);
    }
  }

  MPI_Comm world_ = MPI_COMM_NULL;
  bool owns_mpi_ = false;
  int rank_ = 0;
  int size_ = 1;
  Requests swapping_;
  Traffic traffic_;
};

}  // namespace

std::unique_ptr<Transport> start_mpi() { return std::make_unique<MpiTransport>(); }

}  // namespace netprox

#else

std::unique_ptr<netprox::Transport> netprox::start_mpi() {
  throw Error("this netprox was built without MPI (NETPROX_MPI=OFF); run it without mpirun");
}

#endif
