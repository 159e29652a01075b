// Several ranks, with threads in their place.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <barrier>
#include <functional>
#include <netprox/transport.hpp>
#include <thread>

#include "framework/support/bytes.hpp"

namespace netprox {

inline constexpr int num_ranks = 3;
using Messages = std::vector<std::string>;

struct Mailboxes {
  std::barrier<> barrier{num_ranks};
  std::vector<Messages> sent{num_ranks};
};

/// Has what loading and compiling need, which is no swaps.
class ThreadRank : public Transport {
 public:
  ThreadRank(int rank, Mailboxes& mail) : rank_(rank), mail_(mail) {}

  int rank() const override { return rank_; }
  int size() const override { return num_ranks; }
  Messages all_to_all(const Messages& outgoing) override {
    mail_.sent[rank_] = outgoing;
    mail_.barrier.arrive_and_wait();
    Messages incoming;
    for (const Messages& from : mail_.sent) {
      incoming.push_back(from[rank_]);
    }
    mail_.barrier.arrive_and_wait();
    return incoming;
  }
  Messages all_gather(const std::string& bytes) override {
    return all_to_all(Messages(num_ranks, bytes));
  }
  Messages gather(const std::string& bytes) override { return all_gather(bytes); }
  std::string broadcast(const std::string& bytes) override { return all_gather(bytes)[0]; }
  void sum(std::span<double> values) override {
    const Messages parts =
        all_gather({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
    std::ranges::fill(values, 0);
    for (const std::string& part : parts) {
      ByteReader reader(part);
      for (double& value : values) {
        value += reader.read<double>();
      }
    }
  }
  void start_swaps(std::span<Swap> /*swaps*/) override { ADD_FAILURE(); }
  void finish_swaps() override {}
  Traffic traffic() const override { return {}; }

 private:
  int rank_;
  Mailboxes& mail_;
};

inline void on_ranks(const std::function<void(Transport&)>& work) {
  Mailboxes mail;
  std::vector<std::jthread> threads;
  threads.reserve(num_ranks);
  for (int rank = 0; rank < num_ranks; ++rank) {
    threads.emplace_back([&, rank] {
      ThreadRank transport(rank, mail);
      work(transport);
    });
  }
}

}  // namespace netprox
