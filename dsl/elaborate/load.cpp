#include <fmt/format.h>

#include <functional>
#include <netprox/load.hpp>

#include "dsl/data/text/text.hpp"
#include "dsl/elaborate/builtins/name_clashes.hpp"
#include "dsl/elaborate/expressions/names.hpp"
#include "dsl/elaborate/layout.hpp"
#include "dsl/elaborate/model_run.hpp"
#include "dsl/elaborate/older_form.hpp"
#include "dsl/elaborate/top_level.hpp"
#include "dsl/network/placement.hpp"
#include "dsl/syntax/parser.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/ranks.hpp"
#include "framework/support/watched.hpp"

namespace netprox {
namespace {

using namespace elaborate;
using syntax::Statement;

void with_faults_as_errors(const std::function<void()>& work) {
  try {
    work();
  } catch (const Reported& fault) {
    throw Error(fault.message);
  }
}

/// Ranks with different problems would wait for each other's messages for ever.
void require_same_problem(const Environment& environment, const LoadSettings& settings,
                          Transport& transport) {
  std::string essence = environment.source.text();
  for (const auto& [name, value] : settings.params) {
    essence += fmt::format("\n{}={}", name, value);
  }
  const std::vector<Edge>& edges = environment.graph().edges();
  const std::hash<std::string_view> hash;
  const std::vector<std::string> digests = transport.all_gather(fmt::format(
      "{} {} {}", hash(essence), environment.graph().num_nodes(),
      hash({reinterpret_cast<const char*>(edges.data()), edges.size() * sizeof(Edge)})));
  for (std::size_t rank = 1; rank < digests.size(); ++rank) {
    if (digests[rank] != digests[0]) {
      throw Error(fmt::format(
          "{}: error: ranks 0 and {} differ in the problem file, its params or its network",
          transport.broadcast(environment.source.name()), rank));
    }
  }
}

Usage checked_names(const syntax::File& file, const std::set<const Statement*>& late,
                    const Environment& environment) {
  try {
    return check_names(file, late, environment);
  } catch (const Fault& fault) {
    throw Error(environment.source.error(fault.at.value(), fault.message, fault.hint));
  }
}

/// Every rank's warnings, each once.
std::vector<std::string> of_all_ranks(const std::vector<std::string>& own, Transport& transport) {
  std::vector<std::string> all;
  for (const std::string& bytes : transport.all_gather((ByteWriter() << own).bytes())) {
    for (std::string& warning : ByteReader(bytes).read<std::vector<std::string>>()) {
      if (std::ranges::find(all, warning) == all.end()) {
        all.push_back(std::move(warning));
      }
    }
  }
  return all;
}

/// `text` is null where it is to be read from the file.
LoadedProblem load(const std::string* text, const std::filesystem::path& file,
                   const Registry& registry, const LoadSettings& settings, Transport& transport) {
  std::optional<syntax::SourceFile> source;
  std::optional<Environment> environment;
  syntax::File statements;
  std::set<const Statement*> late;
  LoadedProblem loaded;
  watched::begin(Stage::reading, transport);
  on_every_rank(transport, [&] {
    with_faults_as_errors([&] {
      source.emplace(file.string(),
                     decode_text(text != nullptr ? *text : read_bytes(file), file.string()));
      statements = syntax::parse(*source);
      environment.emplace(*source, registry, settings.cache, transport);
      environment->files.stand_ins() = StandIns(settings.files, file.parent_path());
      if (text == nullptr) {
        environment->files.note_input(file);
      }
      environment->block_names = names_of_blocks(statements);
      late = late_statements(statements, environment->block_names);
      loaded.options = run_top_level(statements, late, settings, *environment);
      loaded.params = params_in_force(statements, *environment);
      std::ranges::move(name_clashes(environment->registry),
                        std::back_inserter(environment->warnings));
      environment->usage = checked_names(statements, late, *environment);
    });
  });
  if (transport.size() > 1) {
    require_same_problem(*environment, settings, transport);
  }

  environment->rank_of_node =
      place_nodes(environment->network, settings.place_column, settings.weight_column, transport);
  with_faults_as_errors([&] { loaded.problem = run_model(statements, late, *environment); });
  review_summands(statements, *environment);
  review_labels(loaded.problem, *environment);
  // On several ranks, each reads the files of its own nodes only.
  if (transport.size() == 1) {
    for (const std::string& name : environment->files.stand_ins().unread()) {
      environment->warnings.push_back(fmt::format(
          "{} never reads {}, so the data given for it is unused", file.string(), excerpt(name)));
    }
  }
  loaded.warnings = of_all_ranks(environment->warnings, transport);
  loaded.disclosure = environment->joints.disclosure();
  loaded.inputs = environment->files.inputs();
  loaded.positions = layout(environment->network);
  return loaded;
}

}  // namespace

LoadedProblem load_file(const std::filesystem::path& file, const Registry& registry,
                        const LoadSettings& settings, Transport& transport) {
  return load(nullptr, file, registry, settings, transport);
}

LoadedProblem load_text(const std::string& text, const std::filesystem::path& file,
                        const Registry& registry, const LoadSettings& settings,
                        Transport& transport) {
  return load(&text, file, registry, settings, transport);
}

}  // namespace netprox
