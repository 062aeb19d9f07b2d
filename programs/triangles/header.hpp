// What the words of a header say about its columns.
#pragma once

#include "layout.hpp"

namespace triangles {

/// The one pair of columns that is called source and target, from and to, or the like.
std::optional<Columns> named_ends(Fields const& header);

/// The same for words that might also be vertices, or mean something else: u and v, gene1 and gene2, start and end.
std::optional<Columns> paired_names(Fields const& header);

/// Those of the two names, in any letter case.
std::optional<Columns> columns_called(Fields const& header, std::vector<std::string> const& names);

bool names_an_end(std::string_view label);
bool names_an_index(std::string_view label);
bool names_an_attribute(std::string_view label);

} // namespace triangles
