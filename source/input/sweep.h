#pragma once

#include "input/parameter_file.h"

#include <string>
#include <vector>

namespace suture {

inline constexpr std::size_t max_sweep_runs = 10000;

/// The runs that a parameter file asks for. Each {a | b} is an axis, and all {{a | b}} together are
/// one more. The runs are all combinations, and the first axis in the file varies slowest.
class Sweep {
public:
  /// Throws InputError.
  explicit Sweep(Statements all_statements);

  /// False for a file without braces, which has one run.
  bool has_axes() const { return !axis_sizes.empty(); }
  std::size_t n_runs() const;
  Statements statements_of(std::size_t run) const;

  /// The names of what varies, and its values in one run.
  std::vector<std::string> column_names() const;
  std::vector<std::string> column_values(std::size_t run) const;

private:
  struct Group {
    std::string text_before;
    std::vector<std::string> alternatives;
    std::size_t axis = 0;
  };
  struct Template {
    std::vector<Group> groups;
    std::string text_after;
  };
  struct Column {
    std::string name;
    std::string value;
  };

  Template parse_template(const Statement &statement);
  std::size_t add_axis(std::size_t size, bool is_joint, const Statement &statement);
  const std::string &chosen(const Group &group, std::size_t run) const;
  std::string filled(const Template &value, std::size_t run) const;
  std::vector<Column> columns(std::size_t run) const;

  Statements statements;
  /// One for each statement.
  std::vector<Template> templates;
  std::vector<std::size_t> axis_sizes;
  std::size_t joint_axis = 0;
  /// Of the first {{a | b}}; empty if there is none.
  std::string joint_place;
};

} // namespace suture
