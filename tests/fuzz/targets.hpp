#pragma once

#include <string>

// Each takes any bytes, and returns whether they were accepted. Anything but acceptance or an Error
// is a finding.
namespace netprox::fuzz {

bool problem(const std::string& bytes);
bool delimited(const std::string& bytes);
bool npy(const std::string& bytes);
bool matrix_market(const std::string& bytes);
bool gzip(const std::string& bytes);
bool zip(const std::string& bytes);
bool npz(const std::string& bytes);
bool xlsx(const std::string& bytes);
bool graphml(const std::string& bytes);
bool networkx(const std::string& bytes);
bool tntp(const std::string& bytes);
bool dimacs(const std::string& bytes);

}  // namespace netprox::fuzz
