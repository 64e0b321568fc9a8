#include "samples.h"

#include "input/condition.h"

#include <set>

namespace suture {
namespace {

double evaluate(const std::string &text, const Point &point = {2, 3, 5}) {
  return Expression(text, "here", {{"H", 10}, {"h", 0.5}, {"Load", -4}})(point);
}

TEST(Expression, FollowsTheRulesOfArithmetic) {
  const double pi = std::acos(-1.0);
  const std::pair<const char *, double> cases[] = {{"x + y*z", 17},
                                                   {"-x^2", -4},
                                                   {"2^3^2", 512},
                                                   {"x**y", 8},
                                                   {"2*-x", -4},
                                                   {"1d-3", 1e-3},
                                                   {"1.5D+2", 150},
                                                   {".5 + 5.", 5.5},
                                                   {"\u22122", -2},
                                                   {"SIN (PI/2)", 1},
                                                   {"log(exp(x))", 2},
                                                   {"log10(1000)", 3},
                                                   {"pow(x, y)", 8},
                                                   {"atan2(1, -1)", 0.75 * pi},
                                                   {"min(z, x, y)", 2},
                                                   {"floor(-0.5)", -1},
                                                   {"ceil(0.2)", 1},
                                                   {"int(2.6)", 3},
                                                   {"mod(-1, 3)", 2},
                                                   {"mod(7.5, 2)", 1.5},
                                                   {"if(x < y, 7, 8)", 7},
                                                   {"x > y ? 7 : 8", 8},
                                                   {"x < 3 & y < 3", 0},
                                                   {"x < 3 | y < 3", 1},
                                                   {"0.5 && 0.5", 1},
                                                   {"1 || 0 && 0", 1},
                                                   {"x + 1 == y", 1},
                                                   {"0.1 + 0.2 == 0.3", 1},
                                                   {"x != 2", 0},
                                                   {"1e-20 == 0", 0},
                                                   {"x==2 && y==3", 1},
                                                   {"x==-2", 0},
                                                   {"(x < y) == (y < z)", 1},
                                                   {"H/h", 20},
                                                   {"x > 5 or y < 4 and z > 4", 1},
                                                   {"1 - -2", 3},
                                                   {"load^2", 16},
                                                   {"1-LOAD", 5},
                                                   {"if(x > 0, 1, sqrt(-1))", 1}};
  for (const auto &[text, expected] : cases)
    EXPECT_DOUBLE_EQ(evaluate(text), expected) << text;
}

TEST(Expression, RefusesWhatCouldBeMisread) {
  const std::pair<const char *, const char *> cases[] = {{"0,3", "decimal comma"},
                                                         {"(1,5)*x", "decimal comma"},
                                                         {"210 GPa", "units"},
                                                         {"5%", "units"},
                                                         {"2x", "product with *"},
                                                         {"1 000", "missing after 1"},
                                                         {"1.000.000", "not a number"},
                                                         {"1e999", "not a number"},
                                                         {"x = 0", "=="},
                                                         {"0 < x < 1", "chained"},
                                                         {"sqr(x)", "\"sqrt\""},
                                                         {"t", "\"t\" is unknown"},
                                                         {"(x", "parenthesis"},
                                                         {"x)", "parenthesis"},
                                                         {"x +", "Cannot read"},
                                                         {"x y", "Cannot read"},
                                                         {"h h", "Cannot read"},
                                                         {"sin(1, 2)", "Cannot read"},
                                                         {"0/0", "NaN"},
                                                         {"1/0", "inf"},
                                                         {"sqrt(1 - x)", "NaN at (2, 3, 5)"}};
  for (const auto &item : cases) {
    const std::string message = refusal_of([&] { evaluate(item.first); });
    EXPECT_CONTAINS(message, item.second);
    EXPECT_EQ(message.rfind("here: ", 0), 0U) << message;
  }
}

TEST(Condition, AllowsForRoundingInWhateverIsCompared) {
  const auto holds = [](const char *text, const Point &point) {
    return holds_at(Expression(text, ""), {point, 1e-6});
  };
  for (const char *text : {"x == 0", "x <= 0", "-x >= 0", "1e9*x == 0", "abs(x) == 0", "x*y == 0",
                           "y > 9 ? y == 0 : x == 0", "sqrt(x) == 0", "atan2(y, x) == pi/2"}) {
    EXPECT_TRUE(holds(text, {1e-8, 2, 0})) << text;
    EXPECT_FALSE(holds(text, {1e-4, 2, 0})) << text;
  }
  EXPECT_FALSE(holds("x != 0", {1e-8, 2, 0}));
  EXPECT_TRUE(holds("x < 1e-9", {}));
  EXPECT_FALSE(holds("floor(x) == 2", {3, 0, 0}));
  EXPECT_FALSE(holds("atan2(y, x) == 1", {-1, 0, 0}));
}

TEST(Expression, FoldsOnlyConstants) {
  EXPECT_TRUE(Expression("sin(pi/4)^2 + random(1, 2, 3)", "").is_constant());
  EXPECT_FALSE(Expression("1/x", "").is_constant());
  EXPECT_EQ(Expression("1/x", "")({4, 0, 0}), 0.25);
}

TEST(Expression, RandomIsUniformAndIgnoresRounding) {
  const Expression random("random(x, y, z)", "");
  std::set<double> values;
  std::array<int, 4> quartiles{};
  for (int i = 0; i < 64; ++i)
    for (int j = 0; j < 64; ++j) {
      const Point point{(i + 1) / 64.0, (j + 0.5) / 48, 0};
      const double value = random(point);
      ASSERT_TRUE(value >= 0 && value < 1);
      EXPECT_EQ(value, random({point[0] * (1 - 2e-16), point[1] * (1 + 4e-16), -1e-17}));
      values.insert(value);
      ++quartiles[static_cast<std::size_t>(4 * value)];
    }
  EXPECT_EQ(values.size(), 4096U);
  for (const int count : quartiles)
    EXPECT_NEAR(count, 1024, 4 * std::sqrt(4096 * 0.25 * 0.75));
}

} // namespace
} // namespace suture
