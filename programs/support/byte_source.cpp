#include "byte_source.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>
#include <stdexcept>

namespace support {

std::FILE* open_file(std::string const& path) {
  std::FILE* const file = path == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb");
  if (file == nullptr) throw std::runtime_error(std::string("cannot open: ") + std::strerror(errno));
  return file;
}

ByteSource::ByteSource(std::FILE* file) : file_(file, std::fclose), raw_(std::size_t{1} << 16) {
  refill();
  is_gzip_ = stream_.avail_in >= 2 && raw_[0] == 0x1f && raw_[1] == 0x8b;
  constexpr int gzip_window = MAX_WBITS + 16;
  if (is_gzip_ && inflateInit2(&stream_, gzip_window) != Z_OK) throw std::bad_alloc();
}

ByteSource::ByteSource(std::FILE* file, Bytes part)
    : file_(file, std::fclose), raw_(std::size_t{1} << 16), bytes_left_(part.end - part.begin) {
  if (fseeko(file, part.begin, SEEK_SET) != 0)
    throw std::runtime_error(std::string("cannot read: ") + std::strerror(errno));
}

ByteSource::~ByteSource() {
  if (is_gzip_) inflateEnd(&stream_);
}

bool ByteSource::refill() {
  stream_.next_in = raw_.data();
  stream_.avail_in = static_cast<uInt>(
      std::fread(raw_.data(), 1, std::min(raw_.size(), static_cast<std::size_t>(bytes_left_)), file_.get()));
  bytes_left_ -= stream_.avail_in;
  if (std::ferror(file_.get()) != 0) throw std::runtime_error(std::string("cannot read: ") + std::strerror(errno));
  return stream_.avail_in != 0;
}

// zlib's gzread would pass in silence over whatever follows the last member.
void ByteSource::inflate_some() {
  if (!inside_member_ && stream_.total_in != 0 && *stream_.next_in == 0) {
    ++stream_.next_in; // padding, as tapes and some archivers add
    --stream_.avail_in;
    return;
  }
  if (!inside_member_) inflateReset(&stream_);
  int const status = inflate(&stream_, Z_NO_FLUSH);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status != Z_OK && status != Z_STREAM_END) {
    throw std::runtime_error(std::string("the gzip data is damaged: ") +
                             (stream_.msg != nullptr ? stream_.msg : "no reason given"));
  }
  inside_member_ = status != Z_STREAM_END;
}

std::size_t ByteSource::read(char* out, std::size_t size) {
  stream_.next_out = reinterpret_cast<Bytef*>(out);
  stream_.avail_out = static_cast<uInt>(size);
  while (stream_.avail_out != 0) {
    if (stream_.avail_in == 0 && !refill()) {
      if (inside_member_) throw std::runtime_error("the file is truncated: its gzip data ends early");
      break;
    }
    if (is_gzip_) {
      inflate_some();
    } else {
      uInt const bytes = std::min(stream_.avail_in, stream_.avail_out);
      stream_.next_out = std::copy_n(stream_.next_in, bytes, stream_.next_out);
      stream_.next_in += bytes;
      stream_.avail_in -= bytes;
      stream_.avail_out -= bytes;
    }
  }
  return size - stream_.avail_out;
}

} // namespace support
