// Write combining: a bin's items gather in the cache and go to memory as whole lines, which spares
// reading those lines first.
#pragma once

#include <hashgraph/detail/base/arrays.hpp>
#include <hashgraph/detail/host/cpu.hpp>

namespace hashgraph::detail::host {

template <class Key, class Value>
inline constexpr Index item_bytes = bytes_of<Key> + (has_values<Value> ? bytes_of<Value> : 0);

template <class Key, class Value>
struct alignas(cpu::cache_line) Combiner {
  /// Whole lines of both keys and values, and enough that the branch to write them out is rare.
  static constexpr Index size = item_bytes<Key, Value> <= 4 ? 64 : item_bytes<Key, Value> <= 8 ? 32 : 16;
  static constexpr bool possible = sizeof(Key) % 4 == 0 && item_bytes<Key, Value> % 4 == 0 &&
                                   item_bytes<Key, Value> <= 32 && alignof(Key) <= 16 && alignof(Value) <= 16;

  unsigned char bytes[size * item_bytes<Key, Value>];

  RowsRef<Key, Value> ref() {
    return {reinterpret_cast<Key*>(bytes), reinterpret_cast<Value*>(bytes + size * bytes_of<Key>)};
  }

  /// Writes out what is held of the positions [begin, end), which lie in one aligned window.
  [[gnu::noinline]] void write_part(RowsRef<Key, Value> out, Index begin, Index end) {
    for (Index position = begin; position < end; ++position) out.copy(position, ref(), position % size);
  }

  /// The same for the full window that ends at `end`, of which this worker owns what lies from `first` on.
  [[gnu::always_inline]] void write_window(RowsRef<Key, Value> out, Index first, Index end) {
    if (end - size < first) return write_part(out, first, end);
    cpu::stream<size * sizeof(Key)>(out.keys + (end - size), ref().keys);
    if constexpr (has_values<Value>) cpu::stream<size * sizeof(Value)>(out.values + (end - size), ref().values);
  }
};

} // namespace hashgraph::detail::host
