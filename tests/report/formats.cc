#include "input/text.h"
#include "output/report/console.h"
#include "output/report/result_directory.h"
#include "output/report/run_report.h"
#include "output/report/summary_files.h"
#include "output/report/summary_text.h"
#include "output/report/sweep_table.h"
#include <support/scratch_folder.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace suture {
namespace {

using Json = nlohmann::json;
using testing::IsNotSubstring;
using testing::IsSubstring;

const std::string odd_name = "=a, \"b\" \\ \u00E9";

Summary sample_summary() {
  LoadCaseResult result;
  result.solve.converged = true;
  result.solve.method = "BDDC";
  result.solve.iterations = 2;
  result.solve.residual = 1e-9;
  result.solve.history = {1, 0.25, 1e-9};
  result.solve.n_coarse_unknowns = 7;
  result.reactions = {{odd_name, {1, 2, 0}}};
  Summary summary;
  summary.dimension = 2;
  summary.n_displacements = 50;
  summary.n_free_displacements = 40;
  summary.load_cases = {result};
  summary.seconds = {{"setup", 2}, {"setup/coarse problem", 1}, {"total", 4}};
  return summary;
}

Json written(const Summary &summary, const ScratchFolder &folder) {
  write_summary_files(summary, folder.path);
  return Json::parse(content_of(folder.path / "summary.json"));
}

TEST(SummaryFiles, LeaveOutWhatDoesNotApply) {
  const ScratchFolder folder;
  const Json json = written(sample_summary(), folder);
  EXPECT_EQ(json.at("unknowns"),
            Json({{"displacement", 50}, {"free_displacement", 40}, {"coarse", 7}}));
  EXPECT_EQ(json.at("reactions").at(odd_name), Json({1.0, 2.0}));
  EXPECT_EQ(json.at("seconds").size(), 6U);
  EXPECT_EQ(json.at("phases"), Json({{"setup/coarse problem", 1.0}}));
  for (const char *key : {"inner_iterations", "eigenvalues", "probes", "errors", "advice", "model",
                          "cycles", "extremes", "strain_energy"})
    EXPECT_FALSE(json.contains(key)) << key;
  EXPECT_EQ(content_of(folder.path / "convergence.csv"),
            "iteration,residual\n0,1\n1,0.25\n2,1e-09\n");
}

TEST(SummaryFiles, SpeakOfVelocityInFlowAndNeverOfNaN) {
  Summary summary = sample_summary();
  summary.is_flow = true;
  summary.load_cases[0].probes.resize(1);
  summary.load_cases[0].errors.displacement_l2 = 0.5;
  summary.load_cases[0].solve.residual = NAN;
  const Json json = written(summary, ScratchFolder());
  EXPECT_EQ(json.at("errors"), Json({{"velocity_l2", 0.5}}));
  EXPECT_EQ(json.at("probes").at(0).at("velocity").size(), 2U);
  EXPECT_TRUE(json.at("residual").is_null());
  EXPECT_PRED_FORMAT2(IsNotSubstring, "displacement", json.dump());
}

TEST(SummaryFiles, TotalTheLoadCases) {
  Summary summary = sample_summary();
  summary.load_cases.push_back(summary.load_cases[0]);
  summary.load_cases[0].name = "a/b";
  summary.load_cases[0].solve.converged = false;
  summary.load_cases[0].solve.residual = 0.5;
  summary.load_cases[1].name = "c";
  const ScratchFolder folder;
  make_folder(folder.path / "a_b");
  make_folder(folder.path / "c");
  const Json json = written(summary, folder);
  EXPECT_EQ(json.at("converged"), false);
  EXPECT_EQ(json.at("iterations"), 4);
  EXPECT_EQ(json.at("residual"), 0.5);
  EXPECT_EQ(json.at("load_cases").at(0).at("folder"), "a_b");
  EXPECT_EQ(Json::parse(content_of(folder.path / "c/summary.json")).at("converged"), true);
}

/// A plane mount with every kind of result.
Summary full_summary() {
  Summary summary = sample_summary();
  summary.model.geometry = "plane stress";
  summary.model.thickness = 2;
  summary.model.materials = {{"rubber", 1200, 8, "", {{"Shear modulus", 1, 3}}, {}, {}}};
  summary.model.boundaries = {{"hub", "rigid", 12, 0, 0, 4, {{"", {0, -5, 0}}}}};
  summary.model.bodies = {{1199, 7, {}, {"rubber"}}, {1, 1, {9, 9, 0}, {"rubber"}}};
  summary.cycles = {{10, 50, 3, 0.25}};
  summary.stiffness_matrix = {"hub", {{7, 0, 0}, {0, 8, 0}, {0, 0, 9}}};
  summary.warnings = {"Take care."};
  LoadCaseResult &result = summary.load_cases[0];
  result.strain_energy = 1.5;
  result.error_estimate = 0.25;
  result.moments = {{odd_name, {0, 0, 6}}};
  result.rigid = {{"hub", {{1, 2, 0}, {0, 0, 0.5}}}};
  result.extremes = {{"rubber", {Peak{3, {1, 0, 0}, true}, Peak{4, {0, 1, 0}, false}, {}}}};
  result.probes = {{{1, 1, 0}, {}, 0, {11, 22, 33, 12, 0, 0}, 0}};
  return summary;
}

TEST(SummaryFiles, HoldTheModelAndEveryResult) {
  const Json json = written(full_summary(), ScratchFolder());
  const Json expected = Json::parse(R"({
    "strain_energy": 1.5, "error_estimate": 0.25, "warnings": ["Take care."],
    "rigid": {"hub": {"displacement": [1, 2], "rotation": [0.5]}},
    "extremes": {"rubber": {"von_mises": {"value": 3, "point": [1, 0], "singular": true},
                            "displacement": {"value": 4, "point": [0, 1]}}},
    "cycles": [{"cells": 10, "unknowns": 50, "iterations": 3, "error_estimate": 0.25}],
    "stiffness_matrix": [[7, 0, 0], [0, 8, 0], [0, 0, 9]]})");
  for (const auto &[key, value] : expected.items())
    EXPECT_EQ(json.at(key), value) << key;
  EXPECT_EQ(json.at("moments").at(odd_name), Json::array({6}));
  EXPECT_EQ(json.at("model").at("boundaries").at("hub").at("load"), Json({0, -5}));
  EXPECT_EQ(json.at("model").at("bodies").size(), 2U);
}

TEST(Console, ShowsTheModelAndEveryResult) {
  std::ostringstream out;
  Screen screen(out, out, false);
  Console console(screen);
  log_model(full_summary().model, 2, console);
  print_summary(full_summary(), console);
  for (const char *text :
       {"plane stress, thickness 2", "1,200 cells, volume 8", "Shear modulus 1 to 3",
        "rigid; 12 faces, area 4", "total force (0, -5)", "1 cell of rubber", "moment 6",
        "rotation 0.5 rad", "stress xx 11, yy 22, zz 33, xy 12\n", "stress 3 at (1, 0) *",
        "to grow", "25.0%", "about z"})
    EXPECT_PRED_FORMAT2(IsSubstring, text, out.str());
}

TEST(Console, KeepsDetailForTheLogUnlessVerbose) {
  for (const bool verbose : {false, true}) {
    std::ostringstream out;
    std::ostringstream errors;
    Screen screen(out, errors, false);
    screen.set_verbose(verbose);
    Console console(screen);
    console.detail("Coarse problem", "7 unknowns");
    console.note("All is well.");
    console.note("All is well.");
    EXPECT_EQ(out.str(), verbose ? console.transcript() : "Note: All is well.\n");
    EXPECT_PRED_FORMAT2(IsSubstring, "7 unknowns", console.transcript());
    EXPECT_EQ(errors.str(), "");
    EXPECT_TRUE(console.warnings().empty());
  }
}

TEST(SweepCsv, KeepsNamesAsTextAndMarksFailures) {
  EXPECT_EQ(csv_field("=a, \"b\""), "\"'=a, \"\"b\"\"\"");
  EXPECT_EQ(csv_field("-0.5"), "-0.5");
  EXPECT_EQ(csv_field("-x"), "'-x");
  const std::vector<SweepRow> rows = {{"run-1", {"4,4"}, sample_summary(), "converged", ""},
                                      {"run-2", {"0"}, {}, "bad input", "No, never."}};
  const std::vector<std::string> lines = split(sweep_csv({"Subdomains/Count"}, rows), "\n");
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_EQ(lines[1].rfind("run-1,\"4,4\",converged,BDDC,", 0), 0U);
  EXPECT_EQ(split(lines[1], ",").size(), split(lines[0], ",").size());
  EXPECT_EQ(split(lines[2], ",").size(), split(lines[0], ",").size());
  EXPECT_EQ(split(lines[2], ",").back(), "\"No, never.\"");

  const SweepTable table({"Subdomains/Count"}, rows);
  EXPECT_EQ(table.line(rows[0]).find("converged"), table.header().find("status"));
  EXPECT_EQ(table.line(rows[1]).find("bad input"), table.header().find("status"));
}

TEST(SweepCsv, HasAColumnForEachResultOfAnyRun) {
  const std::vector<SweepRow> rows = {{"run-1", {"1"}, sample_summary(), "converged", ""},
                                      {"run-2", {"2"}, full_summary(), "converged", ""}};
  std::map<std::string, std::vector<std::string>> found;
  for (const auto &[kind, title, cells] : sweep_columns({"load"}, rows))
    found[title] = cells;
  EXPECT_EQ(found.at("reactions/" + std::string(odd_name) + "/y"),
            std::vector<std::string>({"2", "2"}));
  for (const auto &[title, value] : ByName<std::string>{{"strain_energy", "1.5"},
                                                        {"rigid/hub/rotation/z", "0.5"},
                                                        {"probes/1/stress/xy", "12"},
                                                        {"extremes/rubber/von_mises", "3"},
                                                        {"stiffness_matrix/22", "8"}})
    EXPECT_EQ(found.at(title), std::vector<std::string>({"", value})) << title;
}

TEST(RunReport, ShowsTheModelAndEveryResultAndKeepsNamesAsText) {
  Summary summary = full_summary();
  const std::string name = "</script><b>&";
  summary.load_cases[0].name = summary.model.materials[0].name = name;
  const std::string page = run_report(summary, {name, name}, name);
  for (const char *text :
       {"Warning: Take care.", "plane stress, thickness 2", "Shear modulus 1 to 3",
        "12 faces, area 4", "(0, -5)", "xx 11, yy 22, zz 33", "xy 12", "3 *", "about z",
        "2 separate bodies", "&lt;/script>&lt;b>&amp;"})
    EXPECT_PRED_FORMAT2(IsSubstring, text, page);
  EXPECT_PRED_FORMAT2(IsNotSubstring, "<b>", page);
}

TEST(Console, RedrawsOnlyOnATerminalAndRecordsEveryIteration) {
  for (const bool is_terminal : {false, true}) {
    std::ostringstream out;
    std::ostringstream errors;
    Screen screen(out, errors, is_terminal);
    Console console(screen);
    for (int i = 0; i <= 30; ++i)
      console.iteration(i, 1);
    console.warning("Take care.");
    print_summary(sample_summary(), console);
    EXPECT_EQ(out.str().find_first_of("\r\033") != std::string::npos, is_terminal);
    EXPECT_PRED_FORMAT2(IsSubstring, "in 2 iterations of BDDC", out.str());
    EXPECT_EQ(errors.str(), "Warning: Take care.\n");
    EXPECT_PRED_FORMAT2(IsSubstring, "Iteration 17", console.transcript());
    EXPECT_PRED_FORMAT2(IsNotSubstring, "\r", console.transcript());
  }
}

} // namespace
} // namespace suture
