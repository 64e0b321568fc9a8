#pragma once

#include "mesh/files/included_files.h"

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace suture::mesh_files {

/// An entry of Nastran's bulk data, with its continuation lines joined.
struct Card {
  /// In capitals, without the star of the large-field form.
  std::string name;
  /// The data, without the name and the marks of continuation.
  std::vector<std::string_view> fields;
  Place place;

  bool is_blank(std::size_t field) const { return field >= fields.size() || fields[field].empty(); }
  std::int64_t integer(std::size_t field, const char *what) const;
  /// Zero if the field is blank. The E of an exponent may be left out, as in 1.5-3.
  double real(std::size_t field) const;
};

/// Visits the cards of a file and of those that it includes, in small, large or free fields.
/// Throws InputError.
void for_each_card(IncludedFiles &files, std::string_view content,
                   const std::function<void(const Card &)> &visit);

} // namespace suture::mesh_files
