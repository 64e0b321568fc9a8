#include "samples.h"

#include "input/sweep.h"
#include "input/text.h"
#include <support/scratch_folder.h>

namespace suture {
namespace {

using Texts = std::vector<std::string>;

/// For text in ASCII.
std::string widened(const std::string &text, std::size_t width, bool is_big_endian) {
  std::string bytes(width * text.size(), '\0');
  for (std::size_t i = 0; i < text.size(); ++i)
    bytes[width * i + (is_big_endian ? width - 1 : 0)] = text[i];
  return bytes;
}

TEST(ParameterFile, ReadsFilesAsPeopleSaveAndTypeThem) {
  const std::string &clean = sample_case;
  const Texts variants = {"\xEF\xBB\xBF" + clean,
                          "\xFF\xFE" + widened(clean, 2, false),
                          "\xFE\xFF" + widened(clean, 2, true),
                          widened(clean, 2, false),
                          std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false),
                          replaced(clean, "\n", "\r\n"),
                          replaced(clean, "\n", "\r"),
                          replaced(clean, "'", "\u2019"),
                          replaced(clean, "'", "\u2019") + "# pasted from Windows: \xE9",
                          replaced(clean, "'", "\x92") + "# \xE9t\xE9",
                          "# Shift JIS: \x8D\x7C\x81\x42\x95\x5C\n" + clean,
                          replaced(clean, " = ", "\u00A0=\t"),
                          replaced(replaced(clean, "set ", "SET  "), "end", "End"),
                          replaced(replaced(clean, "Solver", "SOLVER"), "FETI-DP", "feti\u2013dp"),
                          replaced(clean, "Body force", "body  Force"),
                          replaced(clean, "free; ", "free; \\\n    "),
                          replaced(clean, "\n", " # C:\\cases\\\n"),
                          trimmed(clean) + "\x1A"};
  const std::string expected = parse_settings(clean).as_parameter_file;
  for (std::size_t i = 0; i < variants.size(); ++i)
    EXPECT_EQ(parse_settings(variants[i]).as_parameter_file, expected) << "variant " << i;
}

TEST(ParameterFile, NamesTheLineAndCauseOfBadSyntax) {
  const std::pair<std::string, const char *> cases[] = {
      {"", "case.prm: The file is empty"},
      {std::string("\177ELF\0\0\1", 7), "case.prm: This is not a text file"},
      {"\nDimension = 2", "case.prm:2: Cannot read \"Dimension = 2\""},
      {"set Dimension 2", "case.prm:1: \"Dimension 2\" has no \"=\""},
      {"\r\rend", "case.prm:3: This \"end\" closes no subsection"},
      {"subsection Mesh\n", "case.prm:1: The subsection \"Mesh\" has no \"end\""},
      {"set Mesh/File = a\nsubsection mesh\nset FILE = b\nend", "set twice, first at case.prm:1"},
      {"set Mesh/Flie = 1", "case.prm:1: Mesh/Flie: There is no such parameter"},
      {"subsection Meshes\nend", "Did you mean \"Mesh\"?"},
      {std::string(max_parameter_bytes + 1, ' '), "at most 10000 statements and 4 MB"}};
  for (const auto &item : cases)
    EXPECT_CONTAINS(refusal_of([&] { parse_settings(item.first); }), item.second);
}

TEST(ParameterFile, IncludesAndPathsStartFromTheFileThatNamesThem) {
  const ScratchFolder folder;
  folder.write("parts/base.prm", "include more/mesh.prm\nset Materials/a/Shear modulus = 2\n");
  folder.write("parts/more/mesh.prm", "set Mesh/File = \"..\\my part.msh\"\n");
  const Settings settings = parse_settings(
      "include parts/base.prm\nset Materials/a/Shear modulus = 5", {}, folder.path / "case.prm");
  EXPECT_EQ(settings.mesh.file, folder.path / "parts/my part.msh");
  EXPECT_EQ(settings.materials.at(0).lame_parameters({}).mu, 5);
}

TEST(ParameterFile, RefusesIncludesThatAreMissingOrEndless) {
  const ScratchFolder folder;
  const auto refusal = [&](const std::string &text) {
    return refusal_of([&] { parse_settings(text, {}, folder.path / "case.prm"); });
  };
  folder.write("loop.prm", "include ./loop.prm");
  folder.write("flat.prm", "set Dimension = 2");
  for (int i = 0; i < 20; ++i)
    folder.write("chain" + std::to_string(i), "include chain" + std::to_string(i + 1));
  EXPECT_CONTAINS(refusal("include loop.prm"), "includes itself");
  EXPECT_CONTAINS(refusal("include chain0"), "more than 16 deep");
  EXPECT_CONTAINS(refusal("include absent.prm"), "absent.prm: Cannot read this file: No such file");
  EXPECT_CONTAINS(refusal("include ."), "Is a directory");
  EXPECT_CONTAINS(refusal("set Dimension = 3\ninclude flat.prm"), "set twice");
}

Sweep sweep_of(const std::string &text, const Texts &overrides = {}) {
  Statements statements = parse_statements(text, "case.prm");
  for (const std::string &assignment : overrides)
    apply_override(statements, assignment);
  return Sweep(statements);
}

Texts runs_of(const Sweep &sweep) {
  Texts runs;
  for (std::size_t run = 0; run < sweep.n_runs(); ++run)
    runs.push_back(join(sweep.column_values(run), "/"));
  return runs;
}

TEST(Sweep, MultipliesAxesAndPairsDoubleBraces) {
  const std::string text = "set A = {{1|2}},{{3|4}}\nset B = {a | b | c}\nset C = {{x|y}}";
  EXPECT_EQ(runs_of(sweep_of(text)),
            Texts({"1,3/a/x", "1,3/b/x", "1,3/c/x", "2,4/a/y", "2,4/b/y", "2,4/c/y"}));
  EXPECT_EQ(sweep_of(text).statements_of(4).at(0).value, "2,4");
  EXPECT_EQ(runs_of(sweep_of(text, {"b=d"})), Texts({"1,3/x", "2,4/y"}));
}

TEST(Sweep, KeepsTheOrOfExpressions) {
  EXPECT_EQ(runs_of(sweep_of("set A = {x<0 || y<0 | (x>1 | y>1) | }")),
            Texts({"x<0 || y<0", "(x>1 | y>1)", ""}));
  EXPECT_FALSE(sweep_of("set A = x<0 | y<0\nset B = \\{a|b\\}").has_axes());
}

TEST(Sweep, NamesColumnsAfterConstants) {
  const Sweep sweep = sweep_of("set Constants = a = 1; n = {2|4}; m = 3", {"Constants/m={5|6}"});
  EXPECT_EQ(sweep.column_names(), Texts({"n", "m"}));
  EXPECT_EQ(sweep.statements_of(2).at(0).value, "a = 1; n = 4; m = 5");
}

TEST(Sweep, RefusesMalformedBraces) {
  const std::string ten = "{0|1|2|3|4|5|6|7|8|9}";
  const std::pair<std::string, const char *> cases[] = {
      {"set A = {1|2", "do not pair up"},
      {"set A = {1|{2|3}}", "do not pair up"},
      {"set A = {1, 2}", "two or more values"},
      {"set A = {{1|2}}\nset B = {{1|2|3}}", "case.prm:2: B: These 3 values"},
      {"set Output/Directory = {a|b}", "cannot be swept"},
      {"set A = " + ten + ten + ten + ten + ten, "at most 10000 runs"}};
  for (const auto &item : cases)
    EXPECT_CONTAINS(refusal_of([&] { sweep_of(item.first); }), item.second);
}

} // namespace
} // namespace suture
