#include <hashgraph/detail/base/check_options.hpp>
#include <hashgraph/detail/base/errors.hpp>

#include <cmath>
#include <cstring>
#include <sstream>

namespace hashgraph::detail {

std::array<OptionField, 14> fields_of(Options const& options) {
  std::int64_t load_factor = 0;
  std::memcpy(&load_factor, &options.load_factor, sizeof load_factor);
  return {{{"load_factor", load_factor, INT64_MIN},
           {"stable", static_cast<int>(options.stable)},
           {"max_message_bytes", options.max_message_bytes, 1},
           {"hash_range", options.hash_range, 0, std::int64_t{1} << 48},
           {"global_bins", options.global_bins, 0, 1 << 24},
           {"local_bins", options.local_bins, 0, 1 << 24},
           {"wide_offsets", static_cast<int>(options.wide_offsets)},
           {"path", static_cast<int>(options.path), 0, static_cast<int>(Path::team)},
           {"team_size", options.team_size, 0, 1024},
           {"scratch_bytes", options.scratch_bytes, options.scratch_bytes != 0 ? 256 : 0},
           {"transport", static_cast<int>(options.transport), 0, static_cast<int>(Transport::staged)},
           {"staging_bytes", options.staging_bytes, 32},
           {"query_batch", options.query_batch, 0, UINT32_MAX},
           {"routing", static_cast<int>(options.routing), 0, static_cast<int>(Routing::grid)}}};
}

void check_options(Options const& options, bool is_cpu, char const* space) {
  if (!std::isfinite(options.load_factor) || options.load_factor < 1e-6) {
    std::ostringstream number;
    number << options.load_factor;
    fail("Options::load_factor is ", number.str(), ", but must be finite and at least 1e-06");
  }
  for (auto const& [name, value, least, most] : fields_of(options)) {
    if (value < least) fail("Options::", name, " is ", value, ", but must be at least ", least);
    if (value > most) fail("Options::", name, " is ", value, ", but must be at most ", most);
  }
  if ((options.team_size & (options.team_size - 1)) != 0) {
    fail("Options::team_size is ", options.team_size, ", but must be a power of two");
  }
  if (!is_cpu && options.path == Path::host) fail("Path::host cannot run on ", space);
}

} // namespace hashgraph::detail
