// The flow of ../experiments/chua.yaml. The step control alone finds the kinks.

#include "spectrum.hpp"

struct Chua {
  static constexpr int dim = 3;
  static constexpr std::array<double, dim> start{0.7, 0, 0};
  static constexpr double length = 200, alpha = 15.6, beta = 28, m0 = -8.0 / 7, m1 = -5.0 / 7;

  template <class Real>
  static void velocity(const Real* s, Real* v) {
    const Real x = s[0], y = s[1], z = s[2];
    v[0] = alpha * (y - x - m1 * x - (m0 - m1) / 2 * (std::abs(x + 1) - std::abs(x - 1)));
    v[1] = x - y + z;
    v[2] = -beta * y;
  }

  static void tangent(const double* s, double* v) {
    velocity(s, v);
    const double slope = 1 + (std::abs(s[0]) < 1 ? m0 : m1);
    for (int k = dim; k < dim + dim * dim; k += dim) {
      const double x = s[k], y = s[k + 1], z = s[k + 2];
      v[k] = alpha * (y - slope * x);
      v[k + 1] = x - y + z;
      v[k + 2] = -beta * y;
    }
  }
};

int main(int argc, char** argv) { return Spectrum<Chua>::main(argc, argv); }
