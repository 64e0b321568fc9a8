#include "base/communicator.h"
#include <suture/errors.h>
#include <suture/log.h>
#include <suture/timings.h>

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace suture {
namespace {

TEST(Communicator, ReducesOverAllRanks) {
  const Communicator comm;
  const std::int64_t rank = comm.rank();
  const std::int64_t n = comm.size();
  EXPECT_EQ(comm.sum(rank << 40), (n * (n - 1) / 2) << 40);
  EXPECT_EQ(comm.sum(0.5), 0.5 * comm.size());
  EXPECT_EQ(comm.max(comm.rank()), n - 1);
  EXPECT_EQ(comm.min(comm.rank() + 1), 1);
  EXPECT_EQ(comm.offset(rank + 1), rank * (rank + 1) / 2);
  EXPECT_TRUE(comm.any(rank == n - 1));
  EXPECT_FALSE(comm.any(false));
}

TEST(Communicator, GathersInRankOrderAndBroadcasts) {
  const Communicator comm;
  std::vector<int> ranks(comm.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  EXPECT_EQ(comm.all_gather<int>({comm.rank()}), ranks);
  EXPECT_EQ(comm.gather<int>({comm.rank()}), comm.is_root() ? ranks : std::vector<int>());
  std::string text = std::to_string(comm.rank());
  comm.broadcast(text, comm.size() - 1);
  EXPECT_EQ(text, std::to_string(comm.size() - 1));
}

TEST(Communicator, ExchangesInQuickSuccessionDoNotMix) {
  const Communicator comm;
  std::mt19937 generator(3); // all ranks draw the whole pattern
  for (int round = 0; round < 100; ++round) {
    std::map<int, std::vector<int>> outgoing;
    std::map<int, std::vector<int>> expected;
    for (int pair = 0; pair < comm.size() * comm.size(); ++pair) {
      const std::vector<int> message(generator() % 4, 100 * round + pair);
      if (generator() % 2 == 0)
        continue;
      if (pair / comm.size() == comm.rank())
        outgoing[pair % comm.size()] = message;
      if (pair % comm.size() == comm.rank())
        expected[pair / comm.size()] = message;
    }
    EXPECT_EQ(comm.exchange(outgoing), expected);
  }
}

TEST(Communicator, SharesTheErrorOfTheLowestFailingRank) {
  const Communicator comm;
  const int first = comm.size() / 2;
  std::string message;
  try {
    comm.collectively([&] {
      if (comm.rank() >= first)
        throw InputError(std::to_string(comm.rank()));
    });
  } catch (const InputError &error) {
    message = error.what();
  }
  EXPECT_EQ(message, std::to_string(first));
  const auto run_out_of_memory = [&] {
    if (comm.is_root())
      throw std::bad_alloc();
  };
  EXPECT_THROW(comm.collectively(run_out_of_memory), RunError);
}

TEST(Timings, AddUpInOrderOfFirstUse) {
  Timings timings;
  {
    const Timings::Scope scope(timings, "setup");
    timings.add("setup/coarse", 1);
    timings.add("setup/coarse", 2);
  }
  ASSERT_EQ(timings.phases().size(), 2U);
  EXPECT_EQ(timings.phases()[0].first, "setup");
  EXPECT_EQ(timings.seconds("setup/coarse"), 3);
  EXPECT_EQ(timings.seconds("absent"), 0);
}

TEST(Log, GroupsDigits) {
  EXPECT_EQ(with_commas(999), "999");
  EXPECT_EQ(with_commas(1234567), "1,234,567");
}

} // namespace
} // namespace suture
