#pragma once

#include <netprox/transport.hpp>

namespace netprox {

/// Passes everything on, and counts the calls in which all nodes take part, in one process too.
class CountingTransport final : public Transport {
 public:
  explicit CountingTransport(Transport& inner) : inner_(inner) {}

  std::int64_t sums() const { return sums_; }

  int rank() const override { return inner_.rank(); }
  int size() const override { return inner_.size(); }
  void sum(std::span<double> values) override {
    ++sums_;
    inner_.sum(values);
  }
  std::vector<std::string> all_gather(const std::string& bytes) override {
    ++sums_;
    return inner_.all_gather(bytes);
  }
  std::vector<std::string> gather(const std::string& bytes) override {
    return inner_.gather(bytes);
  }
  std::string broadcast(const std::string& bytes) override { return inner_.broadcast(bytes); }
  std::vector<std::string> all_to_all(const std::vector<std::string>& outgoing) override {
    return inner_.all_to_all(outgoing);
  }
  void start_swaps(std::span<Swap> swaps) override { inner_.start_swaps(swaps); }
  void finish_swaps() override { inner_.finish_swaps(); }
  Traffic traffic() const override { return inner_.traffic(); }

 private:
  Transport& inner_;
  std::int64_t sums_ = 0;
};

}  // namespace netprox
