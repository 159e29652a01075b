#include "bench/fused_edge.hpp"
#include "bench/fused_loop.hpp"

namespace netprox::bench {
namespace {

template <class Row>
class StencilLoop final : public FusedLoop {
 public:
  StencilLoop(const GridCase& problem, const Graph& graph, double step)
      : FusedLoop(problem, graph, step),
        side_(problem.side()),
        line_(side_ * width),
        reflected_(4 * x_.size()),
        anchor_(reflected_.size()) {}

 private:
  static constexpr std::size_t width = columns_of<Row>;

  // Each row of the grid has four lines of ends, one for each way that they face. An end with no
  // edge stays 0.
  enum Facing : std::size_t { right, left, down, up };
  std::size_t ends(std::size_t row, Facing facing) const { return (4 * row + facing) * line_; }

  void round(double b, bool restart) override { restart ? sweep<true>(b) : sweep<false>(b); }

  template <bool Restart>
  void sweep(double b) {
    for (std::size_t row = 0; row < side_; ++row) {
      const double* x = x_.data() + row * line_;
      edges<Restart>(side_ - 1, x, ends(row, right), x + width, ends(row, left) + width, b);
      if (row + 1 < side_) {
        edges<Restart>(side_, x, ends(row, down), x + line_, ends(row + 1, up), b);
      }
      nodes(row);
    }
  }

  template <bool Restart>
  void edges(std::size_t count, const double* x_i, std::size_t i, const double* x_j, std::size_t j,
             double b) {
    const double threshold = threshold_;
    double* reflected = reflected_.data();
    double* anchor = anchor_.data();
#pragma GCC ivdep
    for (std::size_t k = 0; k < count * width; k += width) {
      reflect_edge<Row, Restart>({x_i + k, reflected + i + k, anchor + i + k},
                                 {x_j + k, reflected + j + k, anchor + j + k}, b, threshold);
    }
  }

  void nodes(std::size_t row) {
    const std::size_t side = side_;
    const std::size_t line = line_;
    const double* shrink = shrink_.data() + row * side;
    const double* pull = pull_.data() + row * line;
    const double* reflected = reflected_.data() + ends(row, right);
    double* x = x_.data() + row * line;
#pragma GCC ivdep
    for (std::size_t node = 0; node < side; ++node) {
      const std::size_t k = node * width;
      Row sum = load<Row>(pull + k);
      for (const Facing facing : {right, left, down, up}) {
        sum += load<Row>(reflected + facing * line + k);
      }
      store(x + k, shrink[node] * sum);
    }
  }

  std::size_t side_;
  std::size_t line_;  ///< numbers in a row of the grid
  Numbers reflected_;
  Numbers anchor_;
};

}  // namespace

std::unique_ptr<FusedLoop> stencil_loop(const GridCase& problem, const Graph& graph, double step) {
  if (problem.columns() == 1) {
    return std::make_unique<StencilLoop<double>>(problem, graph, step);
  }
  return std::make_unique<StencilLoop<EightInRegisters>>(problem, graph, step);
}

}  // namespace netprox::bench
