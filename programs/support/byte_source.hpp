// A file's bytes, inflated if it is gzip.
#pragma once

#include <zlib.h>

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace support {

/// The bytes [begin, end) of a file.
struct Bytes {
  std::int64_t begin = 0;
  std::int64_t end = INT64_MAX;
};

/// Errors are thrown as std::runtime_error with the cause alone.
class ByteSource {
public:
  /// Takes over an open stream.
  explicit ByteSource(std::FILE* file);
  /// The same, for a part of a file, as it is.
  ByteSource(std::FILE* file, Bytes part);
  ByteSource(ByteSource const&) = delete;
  ByteSource& operator=(ByteSource const&) = delete;
  ~ByteSource();

  /// Fills `out`, unless the data ends first.
  std::size_t read(char* out, std::size_t size);

  bool is_compressed() const { return is_gzip_; }

private:
  bool refill();
  void inflate_some();

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::vector<unsigned char> raw_;
  z_stream stream_{};
  std::int64_t bytes_left_ = INT64_MAX;
  bool is_gzip_ = false;
  bool inside_member_ = false;
};

/// Opens a file, or standard input for "-".
std::FILE* open_file(std::string const& path);

} // namespace support
