// The Lyapunov spectrum of the two-mode flow, by Boost.odeint and the method of
// Benettin et al. (Meccanica 15, 9, 1980).
//
// Usage: lyapunov TRAJECTORIES TIME TRANSIENT TOLERANCE
// It prints the columns of orbitrun's lyapunov table.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include <boost/numeric/odeint.hpp>

namespace odeint = boost::numeric::odeint;

constexpr int dim = 4;
using Point = std::array<double, dim>;
// A point, and then its tangent vectors one after another.
using State = std::array<double, dim + dim * dim>;

// The model's e1, b1 and b2 are zero. Their terms are left out, since the
// compiler may not drop a product with zero.
constexpr double mu1 = -2.8, mu2 = 1, e2 = 1, a1 = -1, a2 = -2.66, c1 = -7.75, c2 = 1;

struct Flow {
  template <class Array>
  void operator()(const Array& s, Array& v, double) const {
    const double x1 = s[0], y1 = s[1], x2 = s[2], y2 = s[3];
    const double r1 = x1 * x1 + y1 * y1, g1 = mu1 + a1 * r1, g2 = mu2 + a2 * r1;
    v[0] = (g1 + c1 * x2) * x1 + c1 * y1 * y2;
    v[1] = (g1 - c1 * x2) * y1 + c1 * x1 * y2;
    v[2] = g2 * x2 + c2 * (x1 * x1 - y1 * y1) + e2 * y2;
    v[3] = g2 * y2 + 2 * c2 * x1 * y1 - e2 * x2;
  }
};

struct TangentFlow {
  void operator()(const State& s, State& v, double t) const {
    const double x1 = s[0], y1 = s[1], x2 = s[2], y2 = s[3];
    const double r1 = x1 * x1 + y1 * y1, g1 = mu1 + a1 * r1, g2 = mu2 + a2 * r1;
    const double cross = 2 * a1 * x1 * y1 + c1 * y2;
    const double jacobian[dim][dim] = {
        {g1 + c1 * x2 + 2 * a1 * x1 * x1, cross, c1 * x1, c1 * y1},
        {cross, g1 - c1 * x2 + 2 * a1 * y1 * y1, -c1 * y1, c1 * x1},
        {2 * x1 * (a2 * x2 + c2), 2 * y1 * (a2 * x2 - c2), g2, e2},
        {2 * (a2 * x1 * y2 + c2 * y1), 2 * (a2 * y1 * y2 + c2 * x1), -e2, g2},
    };
    Flow{}(s, v, t);
    for (int k = dim; k < dim + dim * dim; k += dim) {
      for (int i = 0; i < dim; ++i) {
        const double* row = jacobian[i];
        v[k + i] = row[0] * s[k] + row[1] * s[k + 1] + row[2] * s[k + 2] + row[3] * s[k + 3];
      }
    }
  }
};

// The modified Gram–Schmidt process. It adds the logarithm of each norm to stretches.
void orthonormalise(State& s, Point& stretches) {
  for (int k = 0; k < dim; ++k) {
    double* vector = &s[dim + k * dim];
    for (int j = 0; j < k; ++j) {
      const double* earlier = &s[dim + j * dim];
      double along = 0;
      for (int i = 0; i < dim; ++i) along += earlier[i] * vector[i];
      for (int i = 0; i < dim; ++i) vector[i] -= along * earlier[i];
    }
    double square = 0;
    for (int i = 0; i < dim; ++i) square += vector[i] * vector[i];
    const double norm = std::sqrt(square);
    for (int i = 0; i < dim; ++i) vector[i] /= norm;
    stretches[k] += std::log(norm);
  }
}

// Advances the state, and returns the logarithm of each tangent vector's growth.
Point advance(State& s, double duration, double tolerance) {
  // The vectors part by about e^6 in a unit of time. Waiting for the end of a
  // step keeps the step size, which integrate_adaptive would have to find again.
  constexpr double interval = 1;
  auto stepper = odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<State>());
  Point stretches{};
  for (double t = 0, dt = 0.01, due = interval; t < duration;) {
    dt = std::min(dt, duration - t);
    stepper.try_step(TangentFlow{}, s, t, dt);
    if (t >= due || t >= duration) {
      orthonormalise(s, stretches);
      due = t + interval;
    }
  }
  return stretches;
}

// Returns points spread over the second half of one trajectory of 1000 time
// units from beside the traveling wave, as in ../experiments/ensemble.yaml.
std::vector<Point> starting_points(int count, double tolerance) {
  constexpr double half = 500;
  auto stepper = odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<Point>());
  Point x{0.44, 0, -0.39, 0.07};
  odeint::integrate_adaptive(stepper, Flow{}, x, 0.0, half, 0.01);
  std::vector<Point> points;
  for (int i = 0; i < count; ++i) {
    odeint::integrate_adaptive(stepper, Flow{}, x, 0.0, half / count, 0.01);
    points.push_back(x);
  }
  return points;
}

struct Mean {
  double value, error;
};

Mean average(const std::vector<double>& values) {
  const double n = values.size();
  double mean = 0, squares = 0;
  for (double v : values) mean += v / n;
  for (double v : values) squares += (v - mean) * (v - mean);
  return {mean, std::sqrt(squares / (n - 1) / n)};
}

int main(int argc, char** argv) {
  if (argc != 5) {
    std::fprintf(stderr, "usage: %s TRAJECTORIES TIME TRANSIENT TOLERANCE\n", argv[0]);
    return 2;
  }
  const int trajectories = std::stoi(argv[1]);
  const double time = std::stod(argv[2]), transient = std::stod(argv[3]), tolerance = std::stod(argv[4]);

  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  std::array<std::vector<double>, dim> exponents;
  for (const Point& start : starting_points(trajectories, tolerance)) {
    State s;
    // Without a nudge the members would be pieces of one trajectory for a while.
    for (int i = 0; i < dim; ++i) s[i] = start[i] * (1 + 1e-5 * normal(random));
    std::generate(s.begin() + dim, s.end(), [&] { return normal(random); });
    advance(s, transient, tolerance);
    const Point stretches = advance(s, time, tolerance);
    for (int k = 0; k < dim; ++k) exponents[k].push_back(stretches[k] / time);
  }

  std::array<Mean, dim> spectrum;
  std::transform(exponents.begin(), exponents.end(), spectrum.begin(), average);
  std::sort(spectrum.begin(), spectrum.end(), [](Mean a, Mean b) { return a.value > b.value; });
  std::puts("quantity,mean,standard_error");
  for (int k = 0; k < dim; ++k) std::printf("exponent_%d,%.17g,%.17g\n", k + 1, spectrum[k].value, spectrum[k].error);
}
