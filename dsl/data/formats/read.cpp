#include "dsl/data/formats/read.hpp"

#include <fmt/format.h>

#include <netprox/error.hpp>

#include "dsl/data/table/packed_table.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {

Table read_table(const std::filesystem::path& file, const ReadOptions& options) {
  return parse_table(read_bytes(file), file.string(), options);
}

struct DataCache::Slot {
  std::mutex mutex;
  std::optional<Table> table;
  std::pair<std::uintmax_t, std::filesystem::file_time_type> stamp;
};

Table DataCache::read(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string key =
      fmt::format("{}\n{}\n{}\n{}\n{}", options.header ? static_cast<int>(*options.header) : -1,
                  options.separator, options.decimal, options.sheet, file.string());
  std::shared_ptr<Slot> slot;
  {
    const std::lock_guard lock(mutex_);
    slot = slots_.try_emplace(key, std::make_shared<Slot>()).first->second;
  }
  // A file that cannot be looked at gets a stamp that no table has, and read_table says why.
  std::error_code ignored;
  const std::lock_guard lock(slot->mutex);
  const std::pair stamp{std::filesystem::file_size(file, ignored),
                        std::filesystem::last_write_time(file, ignored)};
  if (!slot->table || slot->stamp != stamp) {
    slot->table = store_ ? read_shared(file, options,
                                       fmt::format("table {} {} {}", stamp.first,
                                                   stamp.second.time_since_epoch().count(), key))
                         : read_table(file, options);
    slot->stamp = stamp;
  }
  return *slot->table;
}

Table DataCache::read_shared(const std::filesystem::path& file, const ReadOptions& options,
                             const std::string& key) const {
  if (const auto found = adopted_.find(key); found != adopted_.end()) {
    return found->second;
  }
  std::optional<Table> parsed;
  const std::string bytes =
      store_(key, [&] { return pack_table(parsed.emplace(read_table(file, options))); });
  return parsed ? *parsed : unpack_table(bytes);
}

std::string DataCache::remembered(const std::string& key,
                                  const std::function<std::string()>& make) {
  if (store_) {
    return store_(key, make);
  }
  std::unique_lock lock(mutex_);
  if (const auto found = remembered_.find(key); found != remembered_.end()) {
    return found->second;
  }
  lock.unlock();
  std::string bytes = make();
  lock.lock();
  return remembered_.try_emplace(key, std::move(bytes)).first->second;
}

void DataCache::adopt(const std::string& key, const std::string& bytes) {
  if (key.starts_with("table ")) {
    adopted_.emplace(key, unpack_table(bytes));
  }
}

std::shared_ptr<DataCache> make_data_cache() { return std::make_shared<DataCache>(); }

}  // namespace netprox
