// A file's bytes: unpacked if they are compressed, and as UTF-8 if they are wider.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

namespace support {

/// The bytes [begin, end) of a file.
struct Bytes {
  std::int64_t begin = 0;
  std::int64_t end = INT64_MAX;
};

class Stream;

/// Errors are thrown as std::runtime_error with the cause alone.
class ByteSource {
public:
  /// Takes over an open stream. Throws if it holds a known format that is not text.
  explicit ByteSource(std::FILE* file);
  /// A part of a file, as it is.
  ByteSource(std::FILE* file, Bytes part);
  ByteSource(ByteSource const&) = delete;
  ByteSource& operator=(ByteSource const&) = delete;
  ~ByteSource();

  /// Fills `out`, unless the data ends first.
  std::size_t read(char* out, std::size_t size);

  /// Whether the bytes stand in the file as they are.
  bool is_plain() const { return is_plain_; }

  /// At the end: what casts doubt on the data, if anything does.
  std::string warning() const;

private:
  std::unique_ptr<Stream> stream_;
  bool is_plain_ = true;
};

/// Opens a file, or standard input for "-".
std::FILE* open_file(std::string const& path);

} // namespace support
