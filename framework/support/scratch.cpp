#include "framework/support/scratch.hpp"

#include <algorithm>
#include <vector>

namespace netprox {

void Scratch::turn_page(std::size_t lines) {
  thread_local std::vector<std::vector<Line>> pages;
  const auto end_of = [](std::vector<Line>& page) { return page.data() + page.size(); };
  auto page = top_.end == nullptr ? pages.begin() : std::ranges::find(pages, top_.end, end_of) + 1;
  page = std::find_if(page, pages.end(), [&](const auto& later) { return later.size() >= lines; });
  std::vector<Line>& fitting =
      page != pages.end() ? *page : pages.emplace_back(std::max<std::size_t>(lines, 2048));
  top_ = {fitting.data(), end_of(fitting)};
}

}  // namespace netprox
