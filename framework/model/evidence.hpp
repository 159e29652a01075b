#pragma once

#include <netprox/certificate.hpp>
#include <variant>
#include <vector>

namespace netprox {

/// A certificate that has been checked, and what a message might name of this rank's part of it.
struct Evidence {
  struct Mention {
    double weight = 0;
    std::variant<Certificate::Row, Certificate::Move> item;
    bool is_whole = false;  ///< so that its row or entry goes without saying
    const char* remark = "";
  };

  Certificate certificate;
  std::vector<Mention> mentions;
};

}  // namespace netprox
