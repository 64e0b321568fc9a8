// Damaged parameter files must be read or refused, and never crash or hang. For a longer run, as
// under a sanitizer, set SUTURE_MUTATIONS to the number of files.

#include "samples.h"

#include "input/subsections.h"
#include "input/sweep.h"

#include <cstdlib>
#include <random>

namespace suture {
namespace {

const std::string extras = R"(include other.prm
set Materials/steel/Where = if(mod(floor(8*x), 2) == 0 && y > h, 1, random(x, y, z) < 0.5)
set Materials/steel/Bulk modulus = {1d3 | 2^10}
set Load cases/a/Boundaries/top/Pressure = {{1 | x ? 2 : 3}}
set Subdomains/Count = {{2,2,1 | 4}}
set Output/Probes = 0,0,0; \
  1,h,h
)";

std::string mutated(std::string text, std::mt19937 &generator) {
  static const std::vector<std::string> tokens = {
      "\n", "end\n", "subsection ", "set ",     "include ", "{",    "}",   "{{",   "|",
      "||", "\\",    "\\\n",        "#",        "=",        "/",    ";",   ",",    ":",
      "(",  ")",     "\"",          "-",        "1e308",    "0",    "inf", "free", "?",
      "\r", " ",     "\xFF\xFE",    "\xE2\x80", "x",        "min(", "^",   "==",   {'\0'}};
  const auto below = [&](std::size_t end) { return generator() % end; };
  for (std::size_t n_edits = 1 + below(3); n_edits > 0 && !text.empty(); --n_edits) {
    const std::size_t at = below(text.size());
    const std::size_t kind = below(10);
    if (kind < 5)
      text.insert(at, tokens[below(tokens.size())]);
    else if (kind == 5)
      text[at] = static_cast<char>(below(256));
    else if (kind == 6)
      text.insert(at, text.substr(below(text.size()), below(40)));
    else
      text.erase(at, kind == 7 ? below(60) : 1);
  }
  return text;
}

/// What is accepted must evaluate, and be written back as a file that reads again.
void read_and_use(const std::string &text) {
  const Sweep sweep(parse_statements(text, "case.prm", [&](const std::string &file) {
    return file == "other.prm" ? "set Solver/Constraints = edges, flux" : text;
  }));
  EXPECT_EQ(sweep.column_names().size(), sweep.column_values(0).size());
  const Settings settings = make_settings(sweep.statements_of(sweep.n_runs() - 1), "case.prm");
  EXPECT_EQ(refusal_of([&] { parse_settings(settings.as_parameter_file); }), "(accepted)") << text;
  for (const MaterialSettings &material : settings.materials) {
    EXPECT_TRUE(std::isfinite(material.where.value_or(0)({0.1, 0.2, 0.3})));
    EXPECT_GT(material.lame_parameters({0.1, 0.2, 0.3}).mu, 0);
  }
}

TEST(Mutation, DamagedFilesAreReadOrRefusedInOneLine) {
  const char *const wish = std::getenv("SUTURE_MUTATIONS");
  const int n_files = wish == nullptr ? 2000 : std::stoi(wish);
  std::mt19937 generator(7);
  int n_accepted = 0;
  for (int i = 0; i < n_files; ++i) {
    const std::string text = mutated(sample_case + extras, generator);
    const std::string message = refusal_of([&] { read_and_use(text); });
    n_accepted += message == "(accepted)" ? 1 : 0;
    ASSERT_EQ(message.find('\n'), std::string::npos) << message;
  }
  EXPECT_GT(n_accepted, n_files / 50);
  EXPECT_LT(n_accepted, n_files / 2);
}

} // namespace
} // namespace suture
