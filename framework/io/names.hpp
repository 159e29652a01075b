#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

// What a folder of results holds.
namespace netprox {

inline constexpr std::string_view solution_file = "solution.json";
inline constexpr std::string_view nodes_file = "nodes.csv";
inline constexpr std::string_view edges_file = "edges.csv";
inline constexpr std::string_view globals_file = "globals.csv";
inline constexpr std::string_view history_file = "history.csv";
inline constexpr std::string_view report_file = "report.html";
inline constexpr std::string_view state_file = "state.bin";
inline constexpr std::array result_files{solution_file, nodes_file,  edges_file, globals_file,
                                         history_file,  report_file, state_file};

/// With --keep-local each rank has a folder of its own.
inline constexpr std::string_view rank_folder_prefix = "rank-";

inline std::filesystem::path rank_folder(const std::filesystem::path& folder, int rank) {
  return folder / (std::string(rank_folder_prefix) + std::to_string(rank));
}

}  // namespace netprox
