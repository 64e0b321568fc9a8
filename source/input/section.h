#pragma once

// Where statements meet declarations.

#include "input/parameter_file.h"
#include "input/patterns.h"

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace suture {

struct Parameter {
  std::string name;
  std::string pattern;
  std::string default_value;
  std::string help;
  /// Stores a value in the variable that was declared, and gives the text that repeats it.
  std::function<std::string(const Value &)> store;
};

/// The parameters of one subsection, each bound to a variable whose present value is its default.
class Declarations {
public:
  template <typename T>
  void add(const std::string &name, T &variable, const Pattern<T> &pattern,
           const std::string &help) {
    list.push_back({name, pattern.description, pattern.write ? pattern.write(variable) : "", help,
                    [&variable, pattern](const Value &value) {
                      variable = value.text.empty() ? T{} : pattern.read(value);
                      return pattern.write ? pattern.write(variable) : value.text;
                    }});
  }

  const std::vector<Parameter> &parameters() const { return list; }

private:
  std::vector<Parameter> list;
};

/// The statements of one subsection, from wherever in the files they came.
class Section {
public:
  /// The top level.
  Section(const Statements &statements, const std::string &file);

  const std::string &name() const { return own_name; }
  /// "case.prm:12: Materials/rubber".
  std::string origin() const;
  [[noreturn]] void refuse(const std::string &cause) const;

  const std::vector<Section> &subsections() const { return children; }
  /// An empty one if the file has none of this name.
  Section subsection(const std::string &subsection_name) const;

  /// The statement that sets a parameter, if there is one.
  const Statement *find(const std::string &parameter) const;
  /// Whether a parameter is set to something other than nothing.
  bool gives(const std::string &parameter) const;
  /// Sets a parameter unless it is given: for a default that depends on other values.
  void supply(const std::string &parameter, const std::string &value);

  /// Refuses all parameters and subsections but these.
  void check_names(const Declarations &declarations,
                   const std::vector<std::string> &subsection_names) const;
  /// Refuses all parameters, in a subsection that holds only those that the user names.
  void check_only_subsections() const;

  /// Stores the values that are given, in the order of their declaration, and writes all in use.
  void read(const Declarations &declarations, const Scope &scope, ParameterWriter &used) const;

private:
  Section(const Section &parent, const std::string &name, std::string where);
  Section &child(const std::string &child_name, const std::string &where);

  std::string own_name;
  std::string key;
  std::string path;
  std::string place;
  Statements values;
  std::vector<Section> children;
};

} // namespace suture
