#include "bench/fused_edge.hpp"
#include "bench/fused_loop.hpp"

namespace netprox::bench {
namespace {

template <class Row>
class EdgeListLoop final : public FusedLoop {
 public:
  EdgeListLoop(const GridCase& problem, const Graph& graph, double step)
      : FusedLoop(problem, graph, step),
        edges_(graph.edges()),
        sums_(x_.size()),
        reflected_(2 * edges_.size() * width),
        anchor_(reflected_.size()) {}

 private:
  static constexpr std::size_t width = columns_of<Row>;

  void round(double b, bool restart) override {
    restart ? edge_pass<true>(b) : edge_pass<false>(b);
    node_pass();
  }

  template <bool Restart>
  void edge_pass(double b) {
    const double threshold = threshold_;
    const double* x = x_.data();
    double* sums = sums_.data();
    double* reflected = reflected_.data();
    double* anchor = anchor_.data();
    for (const Edge edge : edges_) {
      const std::size_t i = edge.from * width;
      const std::size_t j = edge.to * width;
      reflect_edge<Row, Restart>({x + i, reflected, anchor},
                                 {x + j, reflected + width, anchor + width}, b, threshold);
      const Row to_i = load<Row>(reflected);
      const Row to_j = load<Row>(reflected + width);
      store(sums + i, load<Row>(sums + i) + to_i);
      store(sums + j, load<Row>(sums + j) + to_j);
      reflected += 2 * width;
      anchor += 2 * width;
    }
  }

  void node_pass() {
    const std::size_t nodes = shrink_.size();
    const double* shrink = shrink_.data();
    const double* pull = pull_.data();
    double* sums = sums_.data();
    double* x = x_.data();
#pragma GCC ivdep
    for (std::size_t node = 0; node < nodes; ++node) {
      const std::size_t k = node * width;
      store(x + k, shrink[node] * (load<Row>(pull + k) + load<Row>(sums + k)));
      store(sums + k, Row{});
    }
  }

  std::vector<Edge> edges_;
  Numbers sums_;       ///< of `reflected_`, at each node
  Numbers reflected_;  ///< for each edge, both ends
  Numbers anchor_;
};

}  // namespace

std::unique_ptr<FusedLoop> edge_list_loop(const GridCase& problem, const Graph& graph,
                                          double step) {
  if (problem.columns() == 1) {
    return std::make_unique<EdgeListLoop<double>>(problem, graph, step);
  }
  return std::make_unique<EdgeListLoop<EightInRegisters>>(problem, graph, step);
}

}  // namespace netprox::bench
