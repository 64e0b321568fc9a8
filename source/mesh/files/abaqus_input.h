#pragma once

#include "mesh/files/included_files.h"

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace suture::mesh_files {

struct Keyword {
  /// In capitals with single spaces, for messages: "*END PART".
  std::string title;
  /// In capitals without spaces, which Abaqus ignores: "ENDPART".
  std::string name;
  /// The keys are spelt as the name is; the values as in the file, without quotes.
  std::map<std::string, std::string> parameters;
  Place place;

  bool has(const std::string &key) const { return parameters.count(key) > 0; }
  /// Empty if it is absent.
  std::string value(const std::string &key) const;
  std::string required(const std::string &key) const;
  /// Refuses every other parameter, since it might change the meaning.
  void allow_only(std::initializer_list<std::string_view> keys) const;
};

/// Splits an Abaqus file into keywords and lines of data. Hides comments and *INCLUDE.
class AbaqusInput {
public:
  AbaqusInput(const std::string &path, std::string_view content);

  /// False at the end. The data of the previous keyword must have been read.
  bool next_keyword(Keyword &keyword);
  /// False at a keyword and at the end.
  bool next_data();
  void skip_data();
  /// Goes on in another file, named relative to the one that holds the keyword.
  void include(const Keyword &keyword);

  /// Of the current line of data, without empty ones at its end.
  const std::vector<std::string_view> &fields() const { return line_fields; }
  std::int64_t integer(std::size_t field, const char *what) const;
  /// Zero if the field is empty or absent.
  double real(std::size_t field) const;
  const Place &place() const { return line_place; }

private:
  struct OpenFile {
    std::string storage;
    std::string_view rest;
    Place place;
  };

  std::string_view peek_line();
  void drop_line();
  Keyword take_keyword();
  bool keyword_continues(std::string_view text);

  IncludedFiles files;
  /// A deque, because views into its items must stay valid.
  std::deque<OpenFile> open_files;
  std::vector<std::string_view> line_fields;
  Place line_place;
};

} // namespace suture::mesh_files
