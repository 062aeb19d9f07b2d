// What the lanes of a warp do together.
#include "warp.hpp"

namespace emulator {
namespace {

/// The lanes that a source names, which all must be here.
void require_members(Step const& step, std::size_t source) {
  if (source >= step.instruction.source_count) return;
  Word named = 0;
  for_each_lane(step.active, [&](unsigned lane) { named |= step.source(source)[lane]; });
  require_together(step, static_cast<Mask>(named));
}

void shuffle(Step const& step) {
  constexpr Word garbage = 0xcdcdcdcd;
  require_members(step, 3);
  Form const form = step.instruction.form;
  Lanes in_range{};
  step.compute_active([&](unsigned lane) {
    auto const own = static_cast<int>(lane);
    auto const by = static_cast<int>(step.source(1)[lane] & 31);
    auto const segment = static_cast<int>(step.source(2)[lane] >> 8 & 31);
    int const bound = (own & segment) | (static_cast<int>(step.source(2)[lane] & 31) & ~segment);
    int const wanted = form == Form::up          ? own - by
                       : form == Form::down      ? own + by
                       : form == Form::butterfly ? own ^ by
                                                 : (own & segment) | (by & ~segment);
    in_range[lane] = (form == Form::up ? wanted >= bound : wanted <= bound) ? 1 : 0;
    unsigned const from = in_range[lane] != 0 ? static_cast<unsigned>(wanted) : lane;
    return (step.active >> from & 1) != 0 ? step.source(0)[from] : garbage;
  });
  if (step.instruction.result_count > 1) step.write(in_range, 1);
}

void vote(Step const& step) {
  require_members(step, 1);
  Form const form = step.instruction.form;
  if (form == Form::none) step.fail("unsupported PTX");
  Word const yes = step.condition(0);
  Word const active = step.active;
  bool const names_members = step.instruction.source_count > 1;
  step.compute([=](Word, Word members, Word) {
    Word const voters = names_members ? active & members : active;
    return form == Form::ballot ? yes & voters
                                : Word{form == Form::any ? (yes & voters) != 0 : (yes & voters) == voters};
  });
}

} // namespace

void require_together(Step const& step, Mask named) {
  Mask missing = named & step.warp.alive & ~step.active;
  if (missing == 0) return;
  // Lanes that only wait to leave are as good as gone. The last path that holds a lane says where it is.
  Mask located = 0;
  for (auto path = step.warp.paths.rbegin(); path != step.warp.paths.rend(); ++path) {
    if (step.kernel.code[static_cast<std::size_t>(path->next)].opcode == Opcode::exit)
      missing &= ~(path->lanes & ~located);
    located |= path->lanes;
  }
  if (missing != 0) step.fail("some lanes that must take part are on another path");
}

void run_collectives(Step const& step) {
  switch (step.instruction.opcode) {
  case Opcode::shuffle: return shuffle(step);
  case Opcode::vote: return vote(step);
  case Opcode::active_mask: return step.compute([&](Word, Word, Word) { return step.active; });
  default: require_members(step, 0); ++step.warp.warp_barriers;
  }
}

} // namespace emulator
