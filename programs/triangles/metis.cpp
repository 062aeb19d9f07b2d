// METIS graphs: a line `vertices edges [format [weights]]`, and then one with the neighbours of each vertex.
#include "layout.hpp"

#include <algorithm>
#include <stdexcept>

namespace triangles {
namespace {

class Metis {
public:
  void read(Line const& line, TakeEdge const& take) {
    if (line.is_comment() || (line.is_blank() && (!has_header_ || vertex_ == order_))) return;
    last_ = {line.number, {}};
    split(line.text, by_line, fields_);
    if (!has_header_) return read_header(line);
    if (++vertex_ > order_)
      line.fail("there are more lines than the " + std::to_string(order_) + " vertices, each blank one among them");
    if (!holds(fields_.size())) line.fail("the weights and neighbours do not match the format on the first line");
    for (std::size_t i = lead_; i < fields_.size(); i += stride_) {
      Vertex const other = id_of(fields_[i], line, forms_);
      if (other == 0 || other > order_ || other == vertex_)
        line.fail(support::excerpt(fields_[i].text) + " is not another vertex from 1 to " + std::to_string(order_));
      ++entries_;
      balance_ += mixed(vertex_, other) - mixed(other, vertex_);
      if (vertex_ < other) take(vertex_, other);
    }
  }

  /// Blank lines may be missing at the end: the entries show that they were blank.
  std::uint64_t finish() const {
    if (entries_ % 2 != 0 || entries_ / 2 != edges_) {
      last_.fail("the file may be truncated: it lists " + std::to_string(entries_) +
                 " neighbours, and not two for each of " + std::to_string(edges_) + " edges");
    }
    if (balance_ != 0) last_.fail("the file ends, and some edge is listed at only one of its ends");
    return edges_;
  }

  bool has_header() const { return has_header_; }

  /// Whether the declared edges come out if every row has so many fields.
  bool adds_up_with(std::size_t fields) const {
    return holds(fields) && order_ != 0 && 2 * edges_ % order_ == 0 &&
           2 * edges_ / order_ == (fields - lead_) / stride_;
  }

private:
  bool holds(std::size_t fields) const { return fields >= lead_ && (fields - lead_) % stride_ == 0; }

  void read_header(Line const& line) {
    std::array<std::uint64_t, 4> numbers{};
    for (std::size_t i = 0; i < std::min(fields_.size(), numbers.size()); ++i)
      numbers[i] = id_of(fields_[i], line, forms_);
    auto const [order, edges, format, weights] = numbers;
    bool const has_weights = format / 10 % 10 != 0;
    if (fields_.size() < 2 || fields_.size() > 4 || forms_.negative || format > 111 || format % 10 > 1 ||
        format / 10 % 10 > 1 || (weights != 0 && !has_weights) || weights > UINT32_MAX)
      line.fail("a METIS graph starts with `vertices edges [format [weights]]`, not " + support::excerpt(line.text));
    order_ = order;
    edges_ = edges;
    lead_ = format / 100 + (has_weights ? std::max<std::uint64_t>(weights, 1) : 0);
    stride_ = 1 + format % 10;
    has_header_ = true;
  }

  /// The sum of these shows, but for a chance of 2^-64, whether each edge is listed from both ends.
  static std::uint64_t mixed(Vertex from, Vertex to) {
    std::uint64_t word = from;
    for (std::uint64_t const added : {std::uint64_t{0}, to, from}) {
      word = (word + added) * 0x9e3779b97f4a7c15U;
      word ^= word >> 32U;
    }
    return word;
  }

  Fields fields_;
  Forms forms_;
  Line last_;
  bool has_header_ = false;
  std::uint64_t order_ = 0;
  std::uint64_t edges_ = 0;
  std::size_t lead_ = 0; ///< The fields before the neighbours.
  std::size_t stride_ = 1;
  Vertex vertex_ = 0;
  std::uint64_t entries_ = 0;
  std::uint64_t balance_ = 0;
};

} // namespace

std::optional<Layout> metis_layout(Sample const& sample, std::string& why_not) {
  Metis metis;
  try {
    for (Line const& line : sample.lines) metis.read(line, [](Vertex /*from*/, Vertex /*to*/) {});
    if (sample.is_whole) metis.finish();
  } catch (std::runtime_error const& error) {
    if (metis.has_header()) why_not = error.what();
    return std::nullopt;
  }
  // Rows of one length are an edge list's, unless the first line adds up with them.
  std::size_t const width = split(sample.rows.back().text, by_line).size();
  auto const has_width = [&](Line const& row) { return split(row.text, by_line).size() == width; };
  if (sample.rows.size() == 1 || (std::all_of(sample.rows.begin() + 1, sample.rows.end(), has_width) &&
                                  !sample.is_whole && !metis.adds_up_with(width)))
    return std::nullopt;
  Layout layout;
  layout.format = Format::metis;
  return layout;
}

std::uint64_t read_metis(Lines& lines, TakeEdge const& take) {
  Metis metis;
  while (auto const line = lines.next()) metis.read(*line, take);
  return metis.finish();
}

} // namespace triangles
