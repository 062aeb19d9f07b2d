// Joins the exchange, which knows no Kokkos, to the caller's execution space instance.
#pragma once

#include <hashgraph/detail/base/launch.hpp>
#include <hashgraph/detail/ranks/exchange.hpp>
#include <hashgraph/detail/ranks/transport.hpp>

#include <type_traits>

namespace hashgraph::detail {

template <class Space>
inline constexpr MemoryKind memory_kind = std::is_same_v<Space, Kokkos::HostSpace> ? MemoryKind::host
                                          : is_cuda_space<Space>                   ? MemoryKind::cuda
                                                                                   : MemoryKind::other_device;

template <class Ctx>
class Link final : Device {
  using Space = typename Ctx::memory_space;
  using Pinned = PinnedSpace<Space>;

public:
  Link(Ctx const& ctx, Communicator const& comm, Transport transport)
      : ctx_(ctx), channel_{comm, *this, transport, ctx.options} {}

  Channel const& channel() const { return channel_; }
  Communicator const& comm() const { return channel_.comm; }

  /// Collective: sends the items as planned, and returns those received, in rank order.
  template <class T>
  Array<std::remove_const_t<T>> exchange(ExchangePlan const& plan, Array<T> const& send) {
    if (!has_values<T>) return {};
    Region const region("hashgraph::exchange");
    auto received =
        ctx_.template allocate<std::remove_const_t<T>>("hashgraph::exchange::received", plan.receive.back());
    exchange_bytes(channel_, plan, bytes_of<T>, send.data, received.data);
    return received;
  }

private:
  void fence() override { ctx_.fence(); }

  void copy_within(void* to, void const* from, Index bytes) override {
    copy_in_parallel(ctx_, "hashgraph::exchange::keep", static_cast<char*>(to), static_cast<char const*>(from), bytes);
  }

  void copy_to_host(void* to, void const* from, Index bytes) override {
    ctx_.template copy_bytes<Pinned, Space>(to, from, bytes);
  }

  void copy_from_host(void* to, void const* from, Index bytes) override {
    ctx_.template copy_bytes<Space, Pinned>(to, from, bytes);
  }

  char* staging(Index bytes) override {
    if (staging_.size < bytes) {
      staging_ = {};
      staging_ = ctx_.template allocate<char, Pinned>("hashgraph::exchange::staging", bytes);
    }
    return staging_.data;
  }

  Ctx const& ctx_;
  Channel channel_;
  Array<char> staging_;
};

} // namespace hashgraph::detail
