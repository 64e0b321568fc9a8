#pragma once

// A user's energy, in a form that can be evaluated with derivatives. muparser knows only doubles.

#include <algorithm>
#include <array>
#include <vector>

namespace suture::hyperelastic {

/// The strains come first, in the order of SixComponents.
enum class Variable { e11, e22, e33, e23, e13, e12, i1, i2, j, i4 };

enum class Operation {
  constant,
  variable,
  add,
  subtract,
  multiply,
  divide,
  power,
  less,
  less_or_equal,
  /// The second operand if the first is not zero, and else the third.
  choose,
  exp,
  log,
  sqrt,
  sin,
  cos,
  atan,
  acos,
  tanh
};

struct Instruction {
  Operation operation = Operation::constant;
  /// The positions of earlier instructions.
  std::array<int, 3> operands{};
  double constant = 0;
  Variable variable = Variable::e11;
};

/// The last instruction gives its value.
struct Formula {
  bool uses(Variable variable) const {
    return std::any_of(instructions.begin(), instructions.end(), [&](const Instruction &step) {
      return step.operation == Operation::variable && step.variable == variable;
    });
  }

  std::vector<Instruction> instructions;
};

} // namespace suture::hyperelastic
