#include <hashgraph/detail/check_options.hpp>
#include <hashgraph/detail/fail.hpp>

#include <cmath>
#include <cstring>
#include <sstream>

namespace hashgraph::detail {
namespace {

void check_range(char const* name, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least) fail("Options::", name, " is ", value, ", but must be at least ", least);
  if (value > most) fail("Options::", name, " is ", value, ", but must be at most ", most);
}

} // namespace

void check_options(Options const& options) {
  if (!std::isfinite(options.load_factor) || options.load_factor < 1e-6) {
    std::ostringstream number;
    number << options.load_factor;
    fail("Options::load_factor is ", number.str(), ", but must be finite and at least 1e-06");
  }
  check_range("max_message_bytes", options.max_message_bytes, 1, INT64_MAX);
  check_range("hash_range", options.hash_range, 0, std::int64_t{1} << 48);
  check_range("global_bins", options.global_bins, 0, 1 << 24);
  check_range("local_bins", options.local_bins, 0, 1 << 24);
  check_range("path", static_cast<int>(options.path), 0, static_cast<int>(Path::team));
  check_range("team_size", options.team_size, 0, 1024);
  if ((options.team_size & (options.team_size - 1)) != 0) {
    fail("Options::team_size is ", options.team_size, ", but must be a power of two");
  }
  if (options.scratch_bytes != 0) check_range("scratch_bytes", options.scratch_bytes, 256, INT64_MAX);
  check_range("transport", static_cast<int>(options.transport), 0, static_cast<int>(Transport::staged));
  check_range("staging_bytes", options.staging_bytes, 32, INT64_MAX);
  check_range("query_batch", options.query_batch, 0, UINT32_MAX);
}

std::array<OptionField, 13> fields_of(Options const& options) {
  std::int64_t load_factor = 0;
  std::memcpy(&load_factor, &options.load_factor, sizeof load_factor);
  return {{{"load_factor", load_factor},
           {"stable", static_cast<int>(options.stable)},
           {"max_message_bytes", options.max_message_bytes},
           {"hash_range", options.hash_range},
           {"global_bins", options.global_bins},
           {"local_bins", options.local_bins},
           {"wide_offsets", static_cast<int>(options.wide_offsets)},
           {"path", static_cast<int>(options.path)},
           {"team_size", options.team_size},
           {"scratch_bytes", options.scratch_bytes},
           {"transport", static_cast<int>(options.transport)},
           {"staging_bytes", options.staging_bytes},
           {"query_batch", options.query_batch}}};
}

} // namespace hashgraph::detail
