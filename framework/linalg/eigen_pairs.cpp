#include "framework/linalg/eigen_pairs.hpp"

#include <Eigen/Eigenvalues>

namespace netprox {

EigenPairs eigen_pairs(const double* symmetric, std::size_t size) {
  if (size == 0) {
    return {};
  }
  const auto n = static_cast<Eigen::Index>(size);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(symmetric, n, n));
  const double* values = solver.eigenvalues().data();
  const double* vectors = solver.eigenvectors().data();
  return {{values, values + size}, {vectors, vectors + size * size}};
}

}  // namespace netprox
