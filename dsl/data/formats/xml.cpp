#include "dsl/data/formats/xml.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <netprox/error.hpp>

#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

std::string_view without_leading_space(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

struct XmlWalk {
  XML_Parser parser;
  const std::string& file;
  const XmlStart& start;
  const XmlEnd& end;
  std::size_t lines_above = 0;
  std::string text = {};
  std::exception_ptr fault = {};

  std::size_t line() const { return lines_above + XML_GetCurrentLineNumber(parser); }

  /// Keeps an exception from passing through expat, which is C.
  template <typename Work>
  static void guarded(void* self, const Work& work) {
    XmlWalk& walk = *static_cast<XmlWalk*>(self);
    try {
      if (!walk.fault) {
        work(walk);
      }
    } catch (...) {
      walk.fault = std::current_exception();
      XML_StopParser(walk.parser, XML_FALSE);
    }
  }

  static void on_start(void* self, const char* name, const char** attributes) {
    guarded(self, [&](XmlWalk& walk) {
      walk.text.clear();
      walk.start({local_name(name), attributes, walk.line()});
    });
  }

  static void on_end(void* self, const char* name) {
    guarded(self, [&](XmlWalk& walk) {
      if (walk.end) {
        walk.end(local_name(name), walk.text);
      }
      walk.text.clear();
    });
  }

  static void on_text(void* self, const char* text, int size) {
    guarded(self, [&](XmlWalk& walk) { walk.text.append(text, static_cast<std::size_t>(size)); });
  }

  template <typename... Rest>
  static void on_entity(void* self, const char* name, Rest... /*rest*/) {
    guarded(self, [&](XmlWalk& walk) {
      throw Error(fmt::format("{}, line {}: the XML entity {} is not read; write its text instead",
                              walk.file, walk.line(), excerpt(name)));
    });
  }
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute) const {
  for (const char** at = attributes; *at != nullptr; at += 2) {
    if (local_name(*at) == attribute) {
      return at[1];
    }
  }
  return std::nullopt;
}

bool is_xml(std::string_view text) {
  text = without_leading_space(text);
  return text.starts_with("<?xml") || text.starts_with("<graphml") || text.starts_with("<!");
}

void walk_xml(std::string_view text, const std::string& file, const XmlStart& start,
              const XmlEnd& end) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree);
  if (!parser) {
    throw std::bad_alloc();
  }
  XmlWalk walk{parser.get(), file, start, end};
  std::string_view rest = without_leading_space(text);
  walk.lines_above =
      static_cast<std::size_t>(std::ranges::count(text.substr(0, text.size() - rest.size()), '\n'));
  XML_SetUserData(walk.parser, &walk);
  XML_SetElementHandler(walk.parser, XmlWalk::on_start, XmlWalk::on_end);
  XML_SetCharacterDataHandler(walk.parser, XmlWalk::on_text);
  XML_SetEntityDeclHandler(walk.parser, XmlWalk::on_entity);
  XML_SetSkippedEntityHandler(walk.parser, XmlWalk::on_entity);
  constexpr std::size_t most_at_once = std::size_t{1} << 24U;  // expat copies what it is given
  for (bool is_last = false; !is_last;) {
    const std::string_view piece = rest.substr(0, most_at_once);
    const std::size_t size = piece.size();
    is_last = size == rest.size();
    const XML_Status status =
        XML_Parse(walk.parser, piece.data(), static_cast<int>(piece.size()), is_last ? 1 : 0);
    if (walk.fault) {
      std::rethrow_exception(walk.fault);
    }
    if (status != XML_STATUS_OK) {
      throw Error(fmt::format("{}, line {}: the XML is damaged or cut short ({})", file,
                              walk.line(), XML_ErrorString(XML_GetErrorCode(walk.parser))));
    }
    rest.remove_prefix(size);
  }
}

}  // namespace netprox
