#include "mesh/generator_arguments.h"

#include "base/geometry.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <charconv>
#include <functional>
#include <numeric>

namespace suture {
namespace {

/// A coarse cell of deal.II takes about a kilobyte, on every rank.
constexpr double max_cells = 4e6;
constexpr double simplices_per_box = 5;

enum Kind {
  flag,
  number,
  positive,
  not_negative,
  /// Whole numbers: one of at least 1, and one for which 0 is allowed.
  count,
  whole,
  /// With a value for each axis.
  point,
  counts,
  cuts,
  /// Any number of rows, or of values in one row. The generator's rule checks them.
  list
};

struct Parameter {
  const char *name;
  Kind kind;
};

/// Rows of numbers, with 1 and 0 for true and false.
using Argument = std::vector<std::vector<double>>;

void require(bool holds, const std::string &demand) {
  if (!holds)
    throw InputError(demand);
}

bool is_whole(double value, double least) { return value >= least && value == std::floor(value); }

/// Arguments that are of their kinds, and the rules that tie them together.
struct Arguments {
  double operator[](int place) const { return values[place][0][0]; }
  const std::vector<double> &row(int place) const { return values[place][0]; }
  double product(int place) const {
    return std::accumulate(row(place).begin(), row(place).end(), 1.0, std::multiplies<>());
  }

  void ascend(int first, int second) const {
    require((*this)[first] < (*this)[second],
            fmt::format("The {} must be less than the {}.", parameters[first].name,
                        parameters[second].name));
  }
  void span_box(int first, int second) const {
    for (int axis = 0; axis < dimension; ++axis)
      require(row(first)[axis] != row(second)[axis],
              "The corners must differ in every coordinate.");
  }
  void has_points(int place, int n_points) const {
    const auto is_point = [&](const auto &items) {
      return static_cast<int>(items.size()) == dimension;
    };
    require(static_cast<int>(values[place].size()) == n_points &&
                std::all_of(values[place].begin(), values[place].end(), is_point),
            fmt::format("The {} must be {} points of {} coordinates, separated by semicolons.",
                        parameters[place].name, n_points, dimension));
  }
  static void makes(double n_cells) {
    require(n_cells <= max_cells, "They give too many cells. Use fewer, with more Refinements.");
  }
  /// The cells around a ring, which deal.II makes square if their count is 0.
  double around(int inner, int outer, int place, int least) const {
    ascend(inner, outer);
    if ((*this)[place] == 0)
      return std::ceil(M_PI * ((*this)[outer] + (*this)[inner]) /
                       ((*this)[outer] - (*this)[inner]));
    require((*this)[place] >= least,
            fmt::format("The {} must be at least {}.", parameters[place].name, least));
    return (*this)[place];
  }
  /// Returns the cells of a whole ring or spherical shell.
  double shell(int inner, int outer, int place) const {
    if (dimension == 2)
      return around(inner, outer, place, 3);
    ascend(inner, outer);
    double n = (*this)[place];
    while (n > 12 && std::fmod(n, 4) == 0)
      n /= 4;
    require(
        n == 0 || n == 6 || n == 12,
        fmt::format("In 3D the {} must be 6 or 12, times a power of 4.", parameters[place].name));
    return (*this)[place];
  }

  int dimension;
  const std::vector<Parameter> &parameters;
  std::vector<Argument> values{};
};

struct Generator {
  std::vector<std::string> names;
  std::vector<Parameter> parameters;
  void (*rule)(const Arguments &) = [](const Arguments &) {};
  /// 0 if it exists in both.
  int only_dimension = 0;
};

void check_steps_or_counts(const Arguments &a) {
  a.span_box(1, 2);
  const Argument &rows = a.values[0];
  const bool are_steps = static_cast<int>(rows.size()) == a.dimension;
  require(are_steps || (rows.size() == 1 && static_cast<int>(rows[0].size()) == a.dimension &&
                        std::all_of(rows[0].begin(), rows[0].end(),
                                    [](double n) { return is_whole(n, 1); })),
          "Give a positive count for each dimension, or a row of cell sizes for each.");
  double n_cells = are_steps ? 1 : a.product(0);
  for (int axis = 0; axis < a.dimension && are_steps; ++axis)
    n_cells *= static_cast<double>(rows[axis].size());
  a.makes(n_cells);
}

void check_cuts(const Arguments &a) {
  a.span_box(1, 2);
  a.makes(a.product(0));
  for (int axis = 0; axis < a.dimension; ++axis)
    require(std::abs(a.row(3)[axis]) <= a.row(0)[axis], "A cut is longer than the block.");
  require(std::abs(a.product(3)) < a.product(0), "The cuts leave no cell.");
}

void check_arms(const Arguments &a) {
  const std::vector<double> &arms = a.row(0);
  require(a.values[0].size() == 1 && static_cast<int>(arms.size()) == 2 * a.dimension &&
              std::all_of(arms.begin(), arms.end(), [](double n) { return is_whole(n, 0); }),
          "Give a whole number for each of the two directions of each axis.");
  a.makes(std::accumulate(arms.begin(), arms.end(), 1.0));
}

void check_plate(const Arguments &a) {
  a.ascend(0, 1);
  require(a[7] != a[8], "The two manifolds must differ.");
  require(a.dimension == 2 || (a[9] > 0 && a[10] >= 2),
          "In 3D the depth must be positive, with at least 2 slices.");
  a.makes((2 + (a[2] + a[3]) / a[1]) * (2 + (a[4] + a[5]) / a[1]) * (a.dimension == 3 ? a[10] : 1));
}

void check_cylinder_shell(const Arguments &a) {
  const double around = a.around(1, 2, 3, 3);
  a.makes(around * (a[4] > 0 ? a[4] : std::ceil(a[0] * around / (M_PI * (a[1] + a[2])))));
}

void check_eccentric_shell(const Arguments &a) {
  a.makes(a.shell(2, 3, 4));
  double squared_offset = 0;
  for (int axis = 0; axis < a.dimension; ++axis)
    squared_offset += std::pow(a.row(0)[axis] - a.row(1)[axis], 2);
  require(std::sqrt(squared_offset) < a[3] - a[2], "The hole must lie inside the shell.");
}

void check_torus(const Arguments &a) {
  a.ascend(1, 0);
  require(a[3] <= 2 * M_PI, "The angle must be at most 2*pi.");
  require(a[2] >= 3 || a[3] < a[2] * M_PI * (1 - 1e-9), "No cell can span half of the circle.");
  a.makes(5 * a[2]);
}

/// Those of deal.II 9.4 that take only numbers and points.
std::vector<Generator> generators() {
  using Given = const Arguments &;
  const Parameter colorize{"colorize", flag};
  const Parameter centre{"centre", point};
  const Parameter radius{"radius", positive};
  const Parameter inner{"inner radius", positive};
  const Parameter outer{"outer radius", positive};
  const Parameter around{"number of cells", whole};
  const Parameter low{"lower end", number};
  const Parameter high{"upper end", number};
  const Parameter corner{"corner", point};
  const Parameter opposite{"opposite corner", point};
  const Parameter along{"cells along each axis", counts};
  const Parameter half_length{"half length", positive};
  return {
      {{"hyper_cube", "hyper_L", "hyper_cube_slit"},
       {low, high, colorize},
       [](Given a) { a.ascend(0, 1); }},
      {{"enclosed_hyper_cube"},
       {low, high, {"thickness", positive}, colorize},
       [](Given a) { a.ascend(0, 1); }},
      {{"subdivided_hyper_cube", "subdivided_hyper_cube_with_simplices"},
       {{"cells along an axis", count}, low, high, colorize},
       [](Given a) {
         a.ascend(1, 2);
         a.makes(simplices_per_box * std::pow(a[0], a.dimension));
       }},
      {{"hyper_rectangle"}, {corner, opposite, colorize}, [](Given a) { a.span_box(0, 1); }},
      {{"subdivided_hyper_rectangle"},
       {{along.name, list}, corner, opposite, colorize},
       check_steps_or_counts},
      {{"subdivided_hyper_rectangle_with_simplices"},
       {along, corner, opposite, colorize},
       [](Given a) {
         a.span_box(1, 2);
         a.makes(simplices_per_box * a.product(0));
       }},
      {{"subdivided_hyper_L"}, {along, corner, opposite, {"cells cut off", cuts}}, check_cuts},
      {{"cheese"},
       {{"holes along each axis", counts}},
       [](Given a) { a.makes(std::pow(2, a.dimension) * a.product(0)); }},
      {{"hyper_cross"}, {{"lengths of the arms", list}, colorize}, check_arms},
      {{"simplex"}, {{"vertices", list}}, [](Given a) { a.has_points(0, a.dimension + 1); }},
      {{"general_cell"},
       {{"vertices", list}, colorize},
       [](Given a) { a.has_points(0, 1 << a.dimension); }},
      {{"parallelogram", "parallelepiped"},
       {{"edges", list}, colorize},
       [](Given a) { a.has_points(0, a.dimension); }},
      {{"subdivided_parallelepiped"},
       {{"cells along an edge", count}, {"edges", list}, colorize},
       [](Given a) {
         a.has_points(1, a.dimension);
         a.makes(std::pow(a[0], a.dimension));
       }},
      {{"hyper_ball"}, {centre, radius, {"bend the inner cells", flag}}},
      {{"hyper_ball_balanced", "half_hyper_ball", "quarter_hyper_ball"}, {centre, radius}},
      {{"cylinder"}, {radius, half_length}},
      {{"subdivided_cylinder"},
       {{"cells along the axis", count}, radius, half_length},
       [](Given a) { a.makes(5 * a[0]); }},
      {{"truncated_cone"},
       {{"first radius", positive}, {"second radius", positive}, half_length},
       [](Given a) { a.makes(5 * a[2] / std::max(a[0], a[1])); }},
      {{"hyper_shell"},
       {centre, inner, outer, around, colorize},
       [](Given a) { a.makes(a.shell(1, 2, 3)); }},
      {{"half_hyper_shell", "quarter_hyper_shell"},
       {centre, inner, outer, around, colorize},
       [](Given a) { a.makes(a.around(1, 2, 3, 1)); }},
      {{"eccentric_hyper_shell"},
       {{"inner centre", point}, {"outer centre", point}, inner, outer, around},
       check_eccentric_shell},
      {{"concentric_hyper_shells"},
       {centre, inner, outer, {"shells", count}, {"skewness", not_negative}, around, colorize},
       [](Given a) {
         a.makes(a[3] * std::max(12.0, a[5] == 0 ? 0 : a.shell(1, 2, 5)));
         a.ascend(1, 2);
       }},
      {{"cylinder_shell"},
       {{"length", positive},
        inner,
        outer,
        {"number of cells around", whole},
        {"number along the axis", whole},
        colorize},
       check_cylinder_shell,
       3},
      {{"hyper_cube_with_cylindrical_hole"},
       {inner, {"half width", positive}, {"depth", number}, {"cells in depth", whole}, colorize},
       [](Given a) {
         a.ascend(0, 1);
         a.makes(8 * a[3]);
         require(a.dimension == 2 || (a[2] > 0 && a[3] > 0),
                 "In 3D the depth and its cells must be positive.");
       }},
      {{"plate_with_a_hole"},
       {inner,
        {"half width", positive},
        {"pad below", not_negative},
        {"pad above", not_negative},
        {"pad left", not_negative},
        {"pad right", not_negative},
        centre,
        {"polar manifold", whole},
        {"transfinite manifold", whole},
        {"depth", number},
        {"slices", whole},
        colorize},
       check_plate},
      {{"channel_with_cylinder"},
       {{"width of the shells", not_negative},
        {"shells", whole},
        {"skewness", not_negative},
        colorize},
       [](Given a) {
         require(a[0] < 0.05, "The width of the shells must be below 0.05.");
         a.makes(32 * a[1]);
       }},
      {{"torus"},
       {{"radius of the ring", positive},
        {"radius of the tube", positive},
        {"cells around", count},
        {"angle", positive}},
       check_torus,
       3},
      {{"moebius"},
       {{"cells around", count},
        {"quarter turns", whole},
        {"radius of the ring", positive},
        {"radius of the tube", positive}},
       [](Given a) {
         require(a[0] > 4 && a[1] <= 4, "It needs at least 5 cells, and at most 4 turns.");
         a.ascend(3, 2);
         a.makes(a[0]);
       },
       3}};
}

/// Numbers have been worked out, so nothing else but true and false is left in the text.
Argument read_argument(const std::string &text, const Parameter &parameter, int dimension) {
  const Kind kind = parameter.kind;
  static constexpr std::array demands{"true or false",
                                      "a number",
                                      "a positive number",
                                      "a number of at least 0",
                                      "a whole number of at least 1",
                                      "a whole number",
                                      "a point with a coordinate for each dimension",
                                      "a positive whole number for each dimension",
                                      "a whole number for each dimension",
                                      "numbers"};
  const std::string demand = fmt::format("For '{}' give {}.", parameter.name, demands[kind]);
  if (kind == flag) {
    require(text == "true" || text == "false", demand);
    return {{text == "true" ? 1.0 : 0.0}};
  }
  Argument rows;
  for (const std::string &row : split(text, ";")) {
    rows.emplace_back();
    for (const std::string &item : split(row, ",")) {
      double &value = rows.back().emplace_back();
      require(std::from_chars(item.data(), item.data() + item.size(), value).ec == std::errc(),
              demand);
      require(kind == positive                  ? value > 0
              : kind == not_negative            ? value >= 0
              : kind == count || kind == counts ? is_whole(value, 1)
              : kind == whole                   ? is_whole(value, 0)
                                                : kind != cuts || is_whole(value, -infinity),
              demand);
    }
  }
  require(!rows.empty() && !rows[0].empty(), demand);
  const std::size_t size = kind == point || kind == counts || kind == cuts ? dimension : 1;
  require(kind == list || (rows.size() == 1 && rows[0].size() == size), demand);
  return rows;
}

std::string usage(const Generator &generator) {
  std::vector<std::string> names;
  names.reserve(generator.parameters.size());
  for (const auto &[name, kind] : generator.parameters)
    names.push_back(name + std::string(kind == flag ? " (true or false)" : ""));
  return "It takes " + join(names, " : ") + ".";
}

void check(const Generator &generator, const MeshSettings &settings, int dimension) {
  std::vector<std::string> texts = split(settings.arguments, ":");
  // deal.II 9.6 gave it a sixth argument.
  if (settings.generator == "cylinder_shell" && texts.size() == 5)
    texts.emplace_back("false");
  if (texts.size() != generator.parameters.size())
    refuse_generator_arguments(settings, dimension, usage(generator));
  try {
    Arguments arguments{dimension, generator.parameters};
    for (std::size_t place = 0; place < texts.size(); ++place)
      arguments.values.push_back(
          read_argument(texts[place], generator.parameters[place], dimension));
    generator.rule(arguments);
  } catch (const InputError &cause) {
    refuse_generator_arguments(settings, dimension, cause.what() + (" " + usage(generator)));
  }
}

} // namespace

void check_generator_arguments(const MeshSettings &settings, int dimension) {
  std::vector<std::string> known;
  for (const Generator &generator : generators()) {
    if (generator.only_dimension != 0 && generator.only_dimension != dimension)
      continue;
    if (std::count(generator.names.begin(), generator.names.end(), settings.generator) > 0)
      return check(generator, settings, dimension);
    known.insert(known.end(), generator.names.begin(), generator.names.end());
  }
  throw InputError(fmt::format("{}: there is no generator '{}' in {} dimensions. {}",
                               settings.origin, settings.generator, dimension,
                               suggestion(settings.generator, known)));
}

void refuse_generator_arguments(const MeshSettings &settings, int dimension,
                                const std::string &cause) {
  throw InputError(fmt::format("{}: the generator {} cannot use the Arguments '{}' in {} "
                               "dimensions. {}",
                               settings.origin, settings.generator, settings.arguments, dimension,
                               cause));
}

} // namespace suture
