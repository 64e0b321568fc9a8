#include "output/report/result_directory.h"
#include <support/scratch_folder.h>
#include <suture/errors.h>

#include <gtest/gtest.h>

#include <map>

namespace suture {
namespace {

namespace fs = std::filesystem;
using Files = std::map<std::string, std::string>;

class Results : public testing::Test {
protected:
  static void stage(const ResultDirectory &results, const Files &files) {
    for (const auto &[name, content] : files) {
      make_folder((results.staging_folder() / name).parent_path());
      write_file(results.staging_folder() / name, content);
    }
  }

  void publish(const Files &files, Converged converged = Converged::all) {
    ResultDirectory results(folder.path);
    stage(results, files);
    results.publish(converged, log);
  }

  /// All but the manifests, and with empty folders.
  Files found() const {
    Files files;
    for (const fs::directory_entry &entry : fs::recursive_directory_iterator(folder.path))
      if (entry.path().filename() != ".suture-files" &&
          (!entry.is_directory() || fs::is_empty(entry)))
        files[entry.path().lexically_relative(folder.path)] =
            entry.is_directory() ? "(folder)" : content_of(entry);
    return files;
  }

  ScratchFolder folder;
  Log log;
};

TEST_F(Results, ReplaceAllEarlierOnes) {
  publish({{"summary.json", "1"}, {"piece.1.vtu", "1"}, {"run-1/a/summary.json", "1"}});
  const Files second = {{"summary.json", "2"}, {"run-1/log.txt", "2"}};
  publish(second);
  EXPECT_EQ(found(), second);
}

TEST_F(Results, LeaveNoTraceUnlessPublished) {
  const Files first = {{"summary.json", "1"}};
  publish(first);
  stage(ResultDirectory(folder.path), {{"summary.json", "2"}});
  stage(ResultDirectory(folder.path / "new/deeper/"), {{"summary.json", "2"}});
  EXPECT_EQ(found(), first);
}

TEST_F(Results, NeverRemoveOtherFiles) {
  folder.write("log.txt", "diary");
  publish({{"log.txt", "1"}, {"run-1/log.txt", "1"}});
  folder.write("run-1/picture.png", "picture");
  folder.write("solution.vtu", "mine");
  publish({{"log.txt", "2"}});
  EXPECT_EQ(found(), Files({{"log.txt", "2"},
                            {"log.txt.saved-1", "diary"},
                            {"run-1/picture.png", "picture"},
                            {"solution.vtu", "mine"}}));
}

TEST_F(Results, KeepTheLastConvergedOnesUntilTheNext) {
  publish({{"summary.json", "good"}, {"a/field", "good"}});
  publish({{"summary.json", "bad"}, {"history", "bad"}}, Converged::none);
  publish({{"summary.json", "worse"}}, Converged::none);
  EXPECT_EQ(found(), Files({{"summary.json", "worse"},
                            {"previous-results/summary.json", "good"},
                            {"previous-results/a/field", "good"}}));
  publish({{"summary.json", "better"}});
  EXPECT_EQ(found(), Files({{"summary.json", "better"}}));
}

TEST_F(Results, RemoveWhatKilledRunsLeft) {
  const std::string name = ResultDirectory(folder.path).staging_folder().filename();
  folder.write(name + "/piece.vtu", "killed");
  publish({{"summary.json", "next"}});
  EXPECT_EQ(found(), Files({{"summary.json", "next"}}));
}

TEST_F(Results, RefuseASecondRunWhileTheFirstIsAlive) {
  {
    ResultDirectory first(folder.path);
    stage(first, {{"summary.json", "first"}});
    EXPECT_THROW(ResultDirectory{folder.path}, InputError);
    first.publish(Converged::all, log);
  }
  EXPECT_EQ(found(), Files({{"summary.json", "first"}}));
}

TEST_F(Results, KeepThoseOfARunThatNoLockGaveAway) {
  {
    ResultDirectory slow(folder.path);
    stage(slow, {{"summary.json", "slow"}});
    fs::rename(slow.staging_folder(), folder.path / "unseen");
    publish({{"summary.json", "quick"}});
    fs::rename(folder.path / "unseen", slow.staging_folder());
    slow.publish(Converged::all, log);
  }
  publish({{"summary.json", "next"}});
  EXPECT_EQ(found(), Files({{"summary.json", "next"}, {"other-run-1/summary.json", "quick"}}));
}

TEST_F(Results, ADamagedListReachesNothingOutside) {
  const std::string outside = folder.write("outside", "mine");
  folder.write("out/.suture-files", "../outside\n..\n" + outside + "\n");
  ResultDirectory(folder.path / "out").publish(Converged::all, log);
  EXPECT_EQ(content_of(outside), "mine");
}

TEST_F(Results, NeedADirectoryThatCanBeWritten) {
  const std::string file = folder.write("file", "mine");
  EXPECT_THROW(ResultDirectory{file}, InputError);
  EXPECT_THROW(ResultDirectory{file + "/inside"}, InputError);
  EXPECT_EQ(found(), Files({{"file", "mine"}}));
}

TEST(FolderNames, AreSafeAndDistinct) {
  EXPECT_EQ(
      safe_folder_names({"dead load", "Dead/load", "../up", "-rf", "previous-results"}),
      std::vector<std::string>({"dead_load", "Dead_load_2", "___up", "_rf", "previous-results_2"}));
}

} // namespace
} // namespace suture
