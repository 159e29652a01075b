#include <netprox/error.hpp>

#include "cli/plugin/listing.hpp"
#include "dsl/data/text/text.hpp"
#include "dsl/syntax/parser.hpp"

namespace netprox::cli::plugin {

void add_file_plugins(const std::filesystem::path& file, Registry& registry) {
  const syntax::SourceFile source(file.string(), decode_text(read_bytes(file), file.string()));
  for (const syntax::Statement& statement : syntax::parse(source)) {
    if (statement.kind != syntax::Statement::Kind::plugin) {
      continue;
    }
    const syntax::Expr& path = *statement.expr;
    if (path.kind != syntax::Expr::Kind::text ||
        path.word.find_first_of("{}") != std::string::npos) {
      throw Error(source.error(path.span.begin, "plugin list needs this path as plain text",
                               "give the library's folder with --plugin-path"));
    }
    try {
      registry.add_library(file.parent_path() / path.word);
    } catch (const Error& error) {
      throw Error(source.error(path.span.begin, error.what()));
    }
  }
}

}  // namespace netprox::cli::plugin
