#include <netprox/transport.hpp>

namespace netprox {
namespace {

class SingleProcess final : public Transport {
 public:
  int rank() const override { return 0; }
  int size() const override { return 1; }
  void sum(std::span<double> /*values*/) override {}
  std::vector<std::string> all_gather(const std::string& bytes) override { return {bytes}; }
  std::vector<std::string> gather(const std::string& bytes) override { return {bytes}; }
  std::string broadcast(const std::string& bytes) override { return bytes; }
  std::vector<std::string> all_to_all(const std::vector<std::string>& outgoing) override {
    return outgoing;
  }
  void start_swaps(std::span<Swap> /*swaps*/) override {}
  void finish_swaps() override {}
  Traffic traffic() const override { return {}; }
};

}  // namespace

Transport& single_process() {
  static SingleProcess transport;
  return transport;
}

}  // namespace netprox
