// The flow of ../experiments/jerk.yaml.

#include "spectrum.hpp"

struct Jerk {
  static constexpr int dim = 3;
  static constexpr std::array<double, dim> start{0.1, 0, 0};
  static constexpr double length = 500, damping = 0.5, gain = 3, leak = 0.1;

  template <class Real>
  static void equations(const Real* s, Real* v, Real tanh, Real exp) {
    v[0] = s[1];
    v[1] = s[2];
    v[2] = 2 * tanh - s[0] - s[1] - damping * s[2] - leak * (exp - 1);
  }

  template <class Real>
  static void velocity(const Real* s, Real* v) {
    equations(s, v, std::tanh(gain * s[0]), std::exp(s[1]));
  }

  static void tangent(const double* s, double* v) {
    const double tanh = std::tanh(gain * s[0]), exp = std::exp(s[1]);
    equations(s, v, tanh, exp);
    const double by_x = 2 * gain * (1 - tanh * tanh) - 1, by_y = -1 - leak * exp;
    for (int k = dim; k < dim + dim * dim; k += dim) {
      v[k] = s[k + 1];
      v[k + 1] = s[k + 2];
      v[k + 2] = by_x * s[k] + by_y * s[k + 1] - damping * s[k + 2];
    }
  }
};

int main(int argc, char** argv) { return Spectrum<Jerk>::main(argc, argv); }
