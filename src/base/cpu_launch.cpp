#include <hashgraph/detail/base/cpu_launch.hpp>

namespace hashgraph::detail {

template void loop_on_cpu(UsualCpuContext const&, char const*, Index, ShareLoop, Index);
template Index sum_on_cpu(UsualCpuContext const&, char const*, Index, ShareSum, Index);
template void scan_on_cpu(UsualCpuContext const&, char const*, Index, ShareScan);

} // namespace hashgraph::detail
