#include "input/text.h"
#include "output/report/console.h"
#include "output/report/result_directory.h"
#include "output/report/summary_files.h"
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
  for (const char *key : {"inner_iterations", "eigenvalues", "probes", "errors", "advice"})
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
    EXPECT_PRED_FORMAT2(IsSubstring, "BDDC, 2 iterations", out.str());
    EXPECT_EQ(errors.str(), "Warning: Take care.\n");
    EXPECT_PRED_FORMAT2(IsSubstring, "Iteration 17", console.transcript());
    EXPECT_PRED_FORMAT2(IsNotSubstring, "\r", console.transcript());
  }
}

} // namespace
} // namespace suture
