#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <netprox/options.hpp>
#include <string>
#include <string_view>
#include <vector>

// From the text after a flag to its value. Each throws an Error that says what was expected.
namespace netprox::cli {

double number_value(const std::string& text);
std::int64_t whole_value(const std::string& text);
/// A number of threads or jobs.
int count_value(const std::string& text);
double seconds_value(const std::string& text);
Method method_value(const std::string& text);
Scaling scaling_value(const std::string& text);
Merge merge_value(const std::string& text);
std::filesystem::path path_value(const std::string& text);
/// Where only the extension is left out, the Error says so.
std::filesystem::path problem_file_value(const std::string& text);
/// NAME=VALUE; a later one replaces an earlier one of the same name.
void add_param(std::map<std::string, std::string>& params, const std::string& text);

/// "; did you mean 'X'?" for the nearest of `known`, or "" where none is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& known);

}  // namespace netprox::cli
