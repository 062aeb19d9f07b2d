// A file's bytes, inflated if it is gzip.
#pragma once

#include <zlib.h>

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace support {

/// Errors are thrown as std::runtime_error with the cause alone.
class ByteSource {
public:
  /// Takes over an open stream.
  explicit ByteSource(std::FILE* file);
  ByteSource(ByteSource const&) = delete;
  ByteSource& operator=(ByteSource const&) = delete;
  ~ByteSource();

  /// Fills `out`, unless the data ends first.
  std::size_t read(char* out, std::size_t size);

private:
  bool refill();
  void inflate_some();

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::vector<unsigned char> raw_;
  z_stream stream_{};
  bool is_gzip_ = false;
  bool inside_member_ = false;
};

/// Opens a file, or standard input for "-".
std::FILE* open_file(std::string const& path);

} // namespace support
