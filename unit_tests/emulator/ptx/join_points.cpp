// Post-dominators, by the iteration of Cooper, Harvey and Kennedy on the reversed flow graph.
#include "assemble.hpp"

namespace emulator {
namespace {

using Node = std::size_t;
using Edges = std::vector<std::vector<Node>>;
constexpr Node unknown = SIZE_MAX;

/// The last node stands for the kernel's end. A trap leads nowhere, so it holds no join back.
Edges successors_in(std::vector<Instruction> const& code) {
  Edges successors(code.size() + 1);
  for (Node node = 0; node < code.size(); ++node) {
    Opcode const opcode = code[node].opcode;
    if (opcode == Opcode::branch) successors[node].push_back(static_cast<Node>(code[node].target));
    if (opcode == Opcode::exit) successors[node].push_back(code.size());
    bool const leaves = opcode == Opcode::branch || opcode == Opcode::exit || opcode == Opcode::trap;
    if (code[node].guard != 0 || !leaves) successors[node].push_back(node + 1);
  }
  return successors;
}

/// The nodes that reach the end, in the post-order of a search backwards from it.
std::vector<Node> order_from_end(Edges const& successors) {
  Edges unvisited(successors.size());
  for (Node node = 0; node < successors.size(); ++node) {
    for (Node const next : successors[node]) unvisited[next].push_back(node);
  }
  std::vector<Node> order;
  std::vector<bool> seen(successors.size());
  for (std::vector<Node> path{successors.size() - 1}; !path.empty();) {
    std::vector<Node>& before = unvisited[path.back()];
    if (before.empty()) {
      order.push_back(path.back());
      path.pop_back();
      continue;
    }
    Node const node = before.back();
    before.pop_back();
    if (!seen[node]) path.push_back(node);
    seen[node] = true;
  }
  return order;
}

} // namespace

void find_join_points(std::vector<Instruction>& code) {
  Edges const successors = successors_in(code);
  std::vector<Node> const order = order_from_end(successors);
  std::vector<std::size_t> rank(successors.size());
  for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;

  Node const end = code.size();
  std::vector<Node> joins(successors.size(), unknown);
  joins[end] = end;
  auto const common = [&](Node a, Node b) {
    while (a != b) {
      Node& earlier = rank[a] < rank[b] ? a : b;
      earlier = joins[earlier];
    }
    return a;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (auto node = order.rbegin() + 1; node != order.rend(); ++node) {
      Node join = unknown;
      for (Node const next : successors[*node]) {
        if (joins[next] != unknown) join = join == unknown ? next : common(join, next);
      }
      changed |= std::exchange(joins[*node], join) != join;
    }
  }
  for (Node node = 0; node < end; ++node)
    code[node].join = static_cast<int>(joins[node] == unknown ? end : joins[node]);
}

} // namespace emulator
