// The flow of ../experiments/two-mode.yaml.

#include "spectrum.hpp"

// The model's e1, b1 and b2 are zero. Their terms are left out, since the
// compiler may not drop a product with zero.
constexpr double mu1 = -2.8, mu2 = 1, e2 = 1, a1 = -1, a2 = -2.66, c1 = -7.75, c2 = 1;

struct TwoMode {
  static constexpr int dim = 4;
  static constexpr std::array<double, dim> start{0.44, 0, -0.39, 0.07};
  static constexpr double length = 1000;

  template <class Real>
  static void velocity(const Real* s, Real* v) {
    const Real x1 = s[0], y1 = s[1], x2 = s[2], y2 = s[3];
    const Real r1 = x1 * x1 + y1 * y1, g1 = mu1 + a1 * r1, g2 = mu2 + a2 * r1;
    v[0] = (g1 + c1 * x2) * x1 + c1 * y1 * y2;
    v[1] = (g1 - c1 * x2) * y1 + c1 * x1 * y2;
    v[2] = g2 * x2 + c2 * (x1 * x1 - y1 * y1) + e2 * y2;
    v[3] = g2 * y2 + 2 * c2 * x1 * y1 - e2 * x2;
  }

  static void tangent(const double* s, double* v) {
    const double x1 = s[0], y1 = s[1], x2 = s[2], y2 = s[3];
    const double r1 = x1 * x1 + y1 * y1, g1 = mu1 + a1 * r1, g2 = mu2 + a2 * r1;
    const double cross = 2 * a1 * x1 * y1 + c1 * y2;
    const double jacobian[dim][dim] = {
        {g1 + c1 * x2 + 2 * a1 * x1 * x1, cross, c1 * x1, c1 * y1},
        {cross, g1 - c1 * x2 + 2 * a1 * y1 * y1, -c1 * y1, c1 * x1},
        {2 * x1 * (a2 * x2 + c2), 2 * y1 * (a2 * x2 - c2), g2, e2},
        {2 * (a2 * x1 * y2 + c2 * y1), 2 * (a2 * y1 * y2 + c2 * x1), -e2, g2},
    };
    velocity(s, v);
    for (int k = dim; k < dim + dim * dim; k += dim) {
      for (int i = 0; i < dim; ++i) {
        const double* row = jacobian[i];
        v[k + i] = row[0] * s[k] + row[1] * s[k + 1] + row[2] * s[k + 2] + row[3] * s[k + 3];
      }
    }
  }
};

int main(int argc, char** argv) { return Spectrum<TwoMode>::main(argc, argv); }
