// The flow of ../experiments/lorenz96.yaml.

#include "spectrum.hpp"

struct Lorenz96 {
  static constexpr int dim = 40;
  static constexpr std::array<double, dim> start{1};
  static constexpr double length = 100, forcing = 8;

  // Calls f with each site, the two before it, and the one after it. The ends of
  // the ring are taken apart, so that the compiler can vectorise the rest.
  template <class F>
  static void sites(F f) {
    f(0, dim - 2, dim - 1, 1);
    f(1, dim - 1, 0, 2);
    for (int i = 2; i < dim - 1; ++i) f(i, i - 2, i - 1, i + 1);
    f(dim - 1, dim - 3, dim - 2, 0);
  }

  template <class Real>
  static void velocity(const Real* __restrict x, Real* __restrict v) {
    sites([&](int i, int far, int near, int next) { v[i] = (x[next] - x[far]) * x[near] - x[i] + forcing; });
  }

  static void tangent(const double* __restrict x, double* __restrict v) {
    velocity(x, v);
    for (int k = dim; k < dim + dim * dim; k += dim) {
      const double* u = x + k;
      sites([&](int i, int far, int near, int next) {
        v[k + i] = (u[next] - u[far]) * x[near] + (x[next] - x[far]) * u[near] - u[i];
      });
    }
  }
};

int main(int argc, char** argv) { return Spectrum<Lorenz96>::main(argc, argv); }
