#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace netprox {

/// A start tag. Names are without their namespace's prefix.
struct XmlTag {
  std::string_view name;
  const char** attributes = nullptr;  ///< names and values in turn, then null
  std::size_t line = 0;

  std::optional<std::string_view> find(std::string_view attribute) const;
  /// "" where it is absent.
  std::string_view operator[](std::string_view attribute) const {
    return find(attribute).value_or("");
  }
};

using XmlStart = std::function<void(const XmlTag&)>;
/// `text` is what stands between this end tag and the tag before it.
using XmlEnd = std::function<void(std::string_view name, std::string_view text)>;

/// Whether text starts as an XML document does.
bool is_xml(std::string_view text);

/// Walks a document in UTF-8. It opens no other file, and refuses every declaration of an entity.
void walk_xml(std::string_view text, const std::string& file, const XmlStart& start,
              const XmlEnd& end = {});

}  // namespace netprox
