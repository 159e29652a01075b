#include "framework/io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>
#include <future>
#include <thread>
#include <utility>

namespace netprox {
namespace {

namespace fs = std::filesystem;

fs::path staged_name(const fs::path& file) {
  return file.parent_path() / ("." + file.filename().string() + ".partial");
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) {
      ::close(number_);
    }
  }

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

/// Writes `file` to the disk itself; messages call it `name`.
void write_through(const fs::path& file, const std::string& name, const Contents& contents) {
  ::unlink(file.c_str());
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
void stage(const std::vector<NewFile>& files) {
  std::vector<std::future<void>> writes;
  for (const NewFile& file : files) {
    const std::launch policy = writes.empty() ? std::launch::deferred : std::launch::async;
    writes.push_back(std::async(policy | std::launch::deferred, [&file] {
      write_through(staged_name(file.path), file.path.string(), file.contents);
    }));
  }
  for (std::future<void>& write : writes) {
    write.get();
  }
}

/// Waits a moment, for a process that was just killed. A file system without locks passes.
bool lock(int descriptor) {
  for (int attempt = 0; attempt < 40; ++attempt) {
    if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
      return true;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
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

void write_files(const std::vector<NewFile>& files) {
  try {
    stage(files);
    for (const NewFile& file : files) {
      if (::rename(staged_name(file.path).c_str(), file.path.c_str()) != 0) {
        throw_errno("write", file.path.string());
      }
    }
  } catch (...) {
    for (const NewFile& file : files) {
      ::unlink(staged_name(file.path).c_str());
    }
    throw;
  }
}

void write_file(const fs::path& file, const Contents& contents) { write_files({{file, contents}}); }

void make_folder(const fs::path& folder) {
  std::error_code fault;
  fs::create_directories(folder, fault);
  // Another rank may have made it at the same moment.
  if (std::error_code ignored; !fs::is_directory(folder, ignored)) {
    throw Error(fmt::format("cannot create the folder {}: {}", folder.string(), fault.message()));
  }
}

OutputFolder::OutputFolder(fs::path path) : path_(std::move(path)) {
  make_folder(path_);
  Descriptor folder(::open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder.get() >= 0 && !lock(folder.get())) {
    throw Error(fmt::format("another netprox is writing to the folder {}", path_.string()));
  }
  try_writing(path_);
  lock_ = folder.release();
}

OutputFolder::~OutputFolder() { const Descriptor closed(lock_); }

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
