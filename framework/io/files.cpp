#include "framework/io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <future>
#include <random>
#include <utility>

namespace netprox {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view staged_suffix = ".netprox-partial";

/// Random, since a lock may fail to keep another host out, and process numbers repeat among hosts.
fs::path staged_name(const fs::path& file) {
  std::uint64_t random = 0;
  if (::getentropy(&random, sizeof random) != 0) {
    random = std::random_device()();
  }
  return file.parent_path() /
         fmt::format(".{}.{:016x}{}", file.filename().string(), random, staged_suffix);
}

/// Puts a folder's names on the disk, where its file system and its permissions allow that.
void sync_folder(const fs::path& folder) {
  const fs::path path = folder.empty() ? "." : folder;
  const Descriptor descriptor(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if ((descriptor.get() < 0 || ::fsync(descriptor.get()) != 0) && errno != EINVAL &&
      errno != EOPNOTSUPP && errno != EACCES) {
    throw_errno("write", "to the folder " + path.string());
  }
}

fs::path made(fs::path folder) {
  make_folder(folder);
  return folder;
}

/// Writes `file` to the disk itself; messages call it `name`.
void write_through(const fs::path& file, const std::string& name, const Contents& contents) {
  Descriptor descriptor(::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (descriptor.get() < 0) {
    throw_errno("write", name);
  }
  Writer out(descriptor.get(), name);
  contents(out);
  out.flush();
  const bool synced = ::fdatasync(descriptor.get()) == 0 || errno == EINVAL;
  if (!synced || ::close(descriptor.release()) != 0) {
    throw_errno("write", name);
  }
}

/// Throws the fault of the first file that has one, once no thread writes any more.
void stage(const std::vector<NewFile>& files, const std::vector<fs::path>& staged) {
  std::vector<std::future<void>> writes;
  for (const NewFile& file : files) {
    const std::launch policy = writes.empty() ? std::launch::deferred : std::launch::async;
    writes.push_back(
        std::async(policy | std::launch::deferred, [&file, &hidden = staged[writes.size()]] {
          write_through(hidden, file.path.string(), file.contents);
        }));
  }
  for (std::future<void>& write : writes) {
    write.get();
  }
}

void try_writing(const fs::path& folder) {
  const fs::path trial = staged_name(folder / "trial");
  try {
    write_through(trial, "to the folder " + folder.string(),
                  [](Writer& out) { out << std::string(std::size_t{1} << 12, '\n'); });
  } catch (const Error&) {
    ::unlink(trial.c_str());
    throw;
  }
  ::unlink(trial.c_str());
}

}  // namespace

std::string contents_as_text(const Contents& contents) {
  std::string text;
  Writer out(text);
  contents(out);
  out.flush();
  return text;
}

void write_files(const std::vector<NewFile>& files) {
  std::vector<fs::path> staged(files.size());
  std::ranges::transform(files, staged.begin(), staged_name, &NewFile::path);
  try {
    stage(files, staged);
    for (std::size_t k = 0; k < files.size(); ++k) {
      const fs::path& file = files[k].path;
      if (::rename(staged[k].c_str(), file.c_str()) != 0) {
        throw_errno("write", file.string());
      }
      if (k + 1 == files.size() || files[k + 1].path.parent_path() != file.parent_path()) {
        sync_folder(file.parent_path());
      }
    }
  } catch (...) {
    for (const fs::path& hidden : staged) {
      ::unlink(hidden.c_str());
    }
    throw;
  }
}

void write_file(const fs::path& file, const Contents& contents) { write_files({{file, contents}}); }

void make_folder(const fs::path& folder) {
  std::error_code ignored;
  std::vector<fs::path> missing;
  for (fs::path path = folder; path.has_relative_path() && !fs::exists(path, ignored);
       path = path.parent_path()) {
    missing.push_back(path);
  }
  std::error_code fault;
  fs::create_directories(folder, fault);
  // Another rank may have made it at the same moment.
  if (!fs::is_directory(folder, ignored)) {
    throw Error(fmt::format("cannot create the folder {}: {}", folder.string(), fault.message()));
  }
  for (const fs::path& path : missing) {
    sync_folder(path.parent_path());
  }
}

void remove_unfinished_files(const fs::path& folder) {
  std::error_code fault;
  for (fs::directory_iterator entry(folder, fault), end; entry != end; entry.increment(fault)) {
    if (entry->path().extension() == staged_suffix) {
      ::unlink(entry->path().c_str());
    }
  }
}

OutputFolder::OutputFolder(fs::path path) : path_(std::move(path)), lock_(made(path_)) {
  remove_unfinished_files(path_);
  try_writing(path_);
}

void OutputFolder::require_space(std::uintmax_t bytes) const {
  std::error_code fault;
  const fs::space_info space = fs::space(path_, fault);
  if (!fault && space.capacity > 0 && space.free < bytes) {
    throw Error(
        fmt::format("no space for the results in {}: they need over {} bytes, and {} are free",
                    path_.string(), bytes, space.free));
  }
}

void OutputFolder::require_replaceable(std::span<const std::string_view> names,
                                       std::span<const fs::path> inputs) const {
  std::error_code ignored;
  for (const std::string_view name : names) {
    const fs::path file = path_ / name;
    if (fs::is_directory(file, ignored)) {
      throw Error(fmt::format("cannot write {}: it is a folder", file.string()));
    }
    if (!fs::exists(file, ignored)) {
      continue;
    }
    for (const fs::path& input : inputs) {
      if (fs::equivalent(file, input, ignored)) {
        throw Error(fmt::format("the results would replace the input {}; give --out another folder",
                                input.string()));
      }
    }
  }
}

void OutputFolder::require_own_table(std::string_view name, std::string_view mark) const {
  std::ifstream in(path_ / name);
  if (std::string header; std::getline(in, header) && header.find(mark) == std::string::npos) {
    throw Error(fmt::format(
        "the results would replace {}, which netprox did not write; give --out another folder",
        (path_ / name).string()));
  }
}

}  // namespace netprox
