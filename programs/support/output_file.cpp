#include "output_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <utility>

namespace support {
namespace {

std::optional<struct stat> status_of(std::string const& path) {
  struct stat status {};
  if ((path == "-" ? fstat(STDOUT_FILENO, &status) : stat(path.c_str(), &status)) != 0) return std::nullopt;
  return status;
}

std::string resolved(std::string const& path) {
  std::error_code error;
  auto const whole = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : whole.string();
}

} // namespace

bool is_same_file(std::string const& a, std::string const& b) {
  auto const first = status_of(a);
  auto const second = status_of(b);
  if (!first || !second) return resolved(a) == resolved(b);
  // Several may go to /dev/null.
  if (S_ISCHR(first->st_mode)) return a == "-" && b == "-";
  return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  // A limit on file sizes is then an error like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  auto const status = status_of(path_);
  if (is_same_file(path_, "-")) {
    file_ = fdopen(dup(STDOUT_FILENO), "wb");
  } else if (status && !S_ISREG(status->st_mode)) {
    file_ = std::fopen(path_.c_str(), "wb");
  } else if (!status || access(path_.c_str(), W_OK) == 0) {
    target_ = resolved(path_);
    partial_ = target_ + ".partial-" + std::to_string(getpid());
    std::remove(partial_.c_str()); // left by a process that was killed
    file_ = std::fopen(partial_.c_str(), "wbx");
    if (file_ != nullptr && status) fchmod(fileno(file_), status->st_mode & ACCESSPERMS);
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!partial_.empty()) std::remove(partial_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void OutputFile::close() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
}

void OutputFile::keep() {
  if (!partial_.empty() && std::rename(partial_.c_str(), target_.c_str()) != 0) fail();
  partial_.clear();
}

void OutputFile::fail() const { throw std::runtime_error(path_ + ": cannot write: " + std::strerror(errno)); }

} // namespace support
