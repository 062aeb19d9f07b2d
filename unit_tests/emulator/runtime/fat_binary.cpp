#include "fat_binary.hpp"

#include "../diagnostics.hpp"
#include "../machine/memory.hpp"
#include "../ptx/assemble.hpp"
#include "../settings.hpp"

#include <elf.h>
#include <lz4.h>

#include <algorithm>
#include <cstring>

namespace emulator {
namespace {

struct ImageHeader {
  std::uint32_t magic;
  std::uint16_t version;
  std::uint16_t header_bytes;
  std::uint64_t bytes;
};

struct PartHeader {
  static constexpr std::uint16_t ptx = 1;
  static constexpr std::uint64_t compressed = 0x2000;
  std::uint16_t kind;
  std::uint16_t version;
  std::uint32_t header_bytes;
  std::uint64_t bytes;
  std::uint32_t compressed_bytes;
  std::array<std::uint32_t, 2> unused;
  std::uint32_t architecture;
  std::uint64_t name;
  std::uint64_t flags;
  std::uint64_t reserved;
  std::uint64_t whole_bytes;
};

template <class Header>
Header header_at(char const* bytes) {
  Header header;
  std::memcpy(&header, bytes, sizeof header);
  return header;
}

std::string contents_of(PartHeader const& part, char const* body) {
  if ((part.flags & PartHeader::compressed) == 0) return {body, part.bytes};
  std::string whole(part.whole_bytes, '\0');
  if (LZ4_decompress_safe(body, whole.data(), static_cast<int>(part.compressed_bytes), static_cast<int>(whole.size())) <
      0) {
    stop_run("the program's device code cannot be unpacked; it must come from nvcc 11");
  }
  return whole;
}

Word place_variable(std::vector<char> const& bytes) {
  Word const address = memory().allocate(bytes.size(), Memory::every_gpu);
  std::memcpy(memory().reach(pointer_to(address), bytes.size()), bytes.data(), bytes.size());
  return address;
}

/// A warp gets registers in steps of 256, from one of four files.
unsigned warps_with_registers(unsigned registers_a_thread) {
  return Model::registers / 4 / static_cast<unsigned>(align_up(Word{registers_a_thread} * 32, 256)) * 4;
}

} // namespace

unsigned Entry::max_threads() const {
  return std::min({settings().model.block_threads, 32 * warps_with_registers(registers_a_thread), kernel.thread_bound});
}

unsigned Entry::resident_blocks(unsigned threads, Word dynamic_shared_bytes) const {
  auto const shared =
      static_cast<unsigned>(align_up(std::max<Word>(kernel.static_shared_bytes + dynamic_shared_bytes, 1), 256));
  unsigned const warps = std::min(settings().model.warps, warps_with_registers(registers_a_thread));
  return std::min({settings().model.blocks, warps / ((threads + 31) / 32), settings().model.shared_bytes / shared});
}

Module const& FatBinary::module() {
  if (module_) return *module_;
  auto const image = header_at<ImageHeader>(image_);
  std::string ptx;
  for (char const* at = image_ + image.header_bytes; at < image_ + image.header_bytes + image.bytes;) {
    auto const part = header_at<PartHeader>(at);
    if (part.architecture == 70)
      (part.kind == PartHeader::ptx ? ptx : elf_) = contents_of(part, at + part.header_bytes);
    at += part.header_bytes + part.bytes;
  }
  if (ptx.empty() || elf_.empty())
    stop_run("the program lacks PTX or machine code for the V100; build it with -arch=sm_70");
  return module_.emplace(std::move(ptx), place_variable);
}

unsigned FatBinary::registers_of(std::string const& name) const {
  auto const elf = header_at<Elf64_Ehdr>(elf_.data());
  auto const section = [&](unsigned i) { return header_at<Elf64_Shdr>(&elf_[elf.e_shoff + i * sizeof(Elf64_Shdr)]); };
  std::string const wanted = ".text." + name;
  for (unsigned i = 0; i < elf.e_shnum; ++i) {
    if (wanted == &elf_[section(elf.e_shstrndx).sh_offset + section(i).sh_name]) return section(i).sh_info >> 24;
  }
  stop_run("there is no machine code for ", demangled(name));
}

Entry& FatBinary::entry(std::string const& name) {
  if (auto const found = entries_.find(name); found != entries_.end()) return found->second;
  Kernel kernel = assemble(module(), name);
  Word const dynamic_shared_limit = settings().model.block_shared_bytes - kernel.static_shared_bytes;
  return entries_[name] = {std::move(kernel), registers_of(name), dynamic_shared_limit};
}

Word FatBinary::address_of_variable(std::string const& name) {
  Variable const* const variable = module().variable(name);
  if (variable == nullptr) stop_run("there is no device variable ", demangled(name));
  return variable->address;
}

} // namespace emulator
