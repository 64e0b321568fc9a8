#include "decomposition/library_settings.h"

#include "input/subsections.h"
#include "input/text.h"
#include <suture/errors.h>

namespace suture::decomposition {

bool LibrarySettings::set(const std::string &entry, const std::string &value, int dimension) {
  const std::string place = "FetiSolver::set";
  const Statement statement{split(entry, "/"), false, trimmed(value), place, ""};
  if (statement.path.size() != 2)
    throw InputError(place + ": " + in_quotes(entry) +
                     " is not an entry such as Solver/Method or Subdomains/Count.");
  const Section top({statement}, place);
  top.check_names({}, {"Solver", "Subdomains"});

  const Section &section = top.subsections().front();
  const bool is_of_subdomains = key_of(section.name()) == key_of("Subdomains");
  Declarations list;
  if (is_of_subdomains)
    declare_subdomains(list, subdomains);
  else
    declare_solver(list, solver);
  section.check_names(list, {});
  Scope scope;
  scope.dimension = dimension;
  ParameterWriter unused;
  section.read(list, scope, unused);
  return is_of_subdomains;
}

} // namespace suture::decomposition
