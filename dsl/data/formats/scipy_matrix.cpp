// SciPy's save_npz: a zip archive of .npy files.
#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>

#include "dsl/data/formats/archive.hpp"
#include "dsl/data/formats/formats.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/sparse_entries.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

class ScipyReader {
 public:
  explicit ScipyReader(ZipArchive& archive) : archive_(archive), data_(array("data")) {
    const std::vector<double> shape = array("shape").values;
    if (shape.size() != 2) {
      throw Error(archive.file() + " holds a sparse array that is no matrix; reshape it to one");
    }
    if (std::max(shape[0], shape[1]) > max_side) {
      throw Error(fmt::format("{}: the size is past the limit of {} rows or columns",
                              archive.file(), max_side));
    }
    rows_ = index(shape[0], max_side + 1);
    cols_ = index(shape[1], max_side + 1);
  }

  Table read() && {
    const Table named = parse_npy(archive_.read("format.npy"), archive_.file());
    require(named.rows() * named.cols() == 1);
    const std::string format = named.text(0, 0);
    if (format == "coo") {
      read_coordinates();
    } else if (format == "dia") {
      read_diagonals();
    } else if (format == "csr" || format == "csc" || format == "bsr") {
      read_compressed(format == "csc");
    } else {
      throw Error(fmt::format("{} has the sparse format {}; save it after tocsr()", archive_.file(),
                              excerpt(format)));
    }
    add_up_repeats(entries_, archive_.file());
    Cells cells;
    cells.file = archive_.file();
    cells.rows = rows_;
    cells.cols = cols_;
    cells.sparse = compressed(entries_, rows_, cols_);
    return Table(std::move(cells));
  }

 private:
  NpyNumbers array(const std::string& name) {
    return parse_npy_numbers(archive_.read(name + ".npy"), archive_.file());
  }

  void require(bool holds) const {
    if (!holds) {
      throw Error(archive_.file() + " is damaged: the arrays of its sparse matrix do not fit");
    }
  }

  std::size_t index(double value, std::size_t end) const {
    require(value >= 0 && value < static_cast<double>(end) && value == std::trunc(value));
    return static_cast<std::size_t>(value);
  }

  void add(std::size_t row, std::size_t col, double value) {
    entries_.push_back({static_cast<Index>(row), static_cast<Index>(col), value});
    if (std::isnan(value)) {
      refuse_entry(entries_.back(), archive_.file(), "is no number");
    }
  }

  void read_coordinates() {
    const std::size_t count = data_.values.size();
    std::vector<double> places = array(archive_.has("coords.npy") ? "coords" : "row").values;
    if (!archive_.has("coords.npy")) {
      require(places.size() == count);
      const std::vector<double> cols = array("col").values;
      places.insert(places.end(), cols.begin(), cols.end());
    }
    require(places.size() == 2 * count);
    for (std::size_t k = 0; k < count; ++k) {
      add(index(places[k], rows_), index(places[count + k], cols_), data_.values[k]);
    }
  }

  /// data[k, j] is the entry in column j of the diagonal offsets[k]. Zeros merely pad it.
  void read_diagonals() {
    const std::vector<double> offsets = array("offsets").values;
    require(data_.shape.size() == 2 && data_.shape[0] == offsets.size());
    for (std::size_t k = 0; k < data_.values.size(); ++k) {
      const std::size_t col = k % data_.shape[1];
      const double row = static_cast<double>(col) - offsets[k / data_.shape[1]];
      if (col < cols_ && row >= 0 && row < static_cast<double>(rows_) && data_.values[k] != 0) {
        add(index(row, rows_), col, data_.values[k]);
      }
    }
  }

  /// Compressed rows or columns of blocks, which are single entries but for "bsr".
  void read_compressed(bool is_by_columns) {
    const bool has_blocks = data_.shape.size() == 3 && !is_by_columns;
    const std::size_t height = has_blocks ? data_.shape[1] : 1;
    const std::size_t width = has_blocks ? data_.shape[2] : 1;
    const std::vector<double> starts = array("indptr").values;
    const std::vector<double> indices = array("indices").values;
    require(height > 0 && width > 0 && data_.values.size() == indices.size() * height * width);
    const std::size_t outer = is_by_columns ? cols_ : rows_ / height;
    const std::size_t inner = is_by_columns ? rows_ : cols_ / width;
    require(starts.size() == outer + 1 && starts[0] == 0);
    for (std::size_t line = 0, k = 0; line < outer; ++line) {
      const std::size_t end = index(starts[line + 1], indices.size() + 1);
      for (require(k <= end); k < end; ++k) {
        const std::size_t across = index(indices[k], inner);
        const auto [row, col] = is_by_columns ? std::pair(across, line) : std::pair(line, across);
        for (std::size_t cell = 0; cell < height * width; ++cell) {
          if (const double value = data_.values[k * height * width + cell];
              value != 0 || !has_blocks) {
            add(row * height + cell / width, col * width + cell % width, value);
          }
        }
      }
    }
  }

  ZipArchive& archive_;
  NpyNumbers data_;
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  std::vector<SparseEntry> entries_;
};

}  // namespace

bool is_scipy_matrix(const ZipArchive& archive) {
  return archive.has("format.npy") && archive.has("shape.npy") && archive.has("data.npy");
}

Table parse_scipy_matrix(ZipArchive& archive) { return ScipyReader(archive).read(); }

}  // namespace netprox
