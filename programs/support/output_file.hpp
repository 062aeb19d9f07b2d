// A file of results that gets its name only once it is whole.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace support {

/// Errors are thrown as std::runtime_error with the file's name. Until `keep`, an older file of that name is untouched.
class OutputFile {
public:
  /// "-" is standard output. That, a pipe and a device are written directly.
  explicit OutputFile(std::string path);
  OutputFile(OutputFile const&) = delete;
  OutputFile& operator=(OutputFile const&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  /// Throws unless all has been stored.
  void close();
  void keep();

private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;  ///< Past any link.
  std::string partial_; ///< Where it is written, if not in its place.
  std::FILE* file_ = nullptr;
};

/// Whether two paths, which need not exist, name one file; "-" is standard output.
bool is_same_file(std::string const& a, std::string const& b);

} // namespace support
