// The Lyapunov spectrum of a flow, by Boost.odeint's Fehlberg 7(8) and the method
// of Benettin et al. (Meccanica 15, 9, 1980). A flow is a type with:
//
//   dim, start   its number of variables, and the start of its experiment's trajectory
//   length       the duration of that trajectory
//   velocity     v = v(x), for any type of number
//   tangent      the same, followed by the linearised equations of dim vectors
//
// Usage: PROGRAM spectrum TRAJECTORIES TIME TRANSIENT TOLERANCE
//   prints the columns of orbitrun's lyapunov table.
// Usage: PROGRAM move TIME TOLERANCE X1 X2 ...
//   prints where that point is after a time, at the tolerance, and at 1e-18 in long doubles.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include <boost/numeric/odeint.hpp>

namespace odeint = boost::numeric::odeint;

template <class Flow>
struct Spectrum {
  static constexpr int dim = Flow::dim;
  using Point = std::array<double, dim>;
  // A point, and then its tangent vectors one after another.
  using State = std::array<double, dim + dim * dim>;

  template <class Array>
  static void velocity(const Array& x, Array& v, typename Array::value_type) {
    Flow::velocity(x.data(), v.data());
  }

  // Moves a point along the flow.
  static void move(Point& x, double time, double tolerance) {
    auto stepper = odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<Point>());
    odeint::integrate_adaptive(stepper, velocity<Point>, x, 0.0, time, 0.01);
  }

  // The modified Gram–Schmidt process. It adds the logarithm of each norm to stretches.
  static void orthonormalise(State& s, Point& stretches) {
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
  static Point advance(State& s, double duration, double tolerance) {
    // The vectors part by about e^6 in a unit of time. Waiting for the end of a
    // step keeps the step size, which integrate_adaptive would have to find again.
    constexpr double interval = 1;
    auto stepper = odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<State>());
    auto tangent = [](const State& x, State& v, double) { Flow::tangent(x.data(), v.data()); };
    Point stretches{};
    for (double t = 0, dt = 0.01, due = interval; t < duration;) {
      dt = std::min(dt, duration - t);
      stepper.try_step(tangent, s, t, dt);
      if (t >= due || t >= duration) {
        orthonormalise(s, stretches);
        due = t + interval;
      }
    }
    return stretches;
  }

  struct Mean {
    double value, error;
  };

  static Mean average(const std::vector<double>& values) {
    const double n = values.size();
    double mean = 0, squares = 0;
    for (double v : values) mean += v / n;
    for (double v : values) squares += (v - mean) * (v - mean);
    return {mean, std::sqrt(squares / (n - 1) / n)};
  }

  static void print_spectrum(int trajectories, double time, double transient, double tolerance) {
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    std::array<std::vector<double>, dim> exponents;
    // The members start along the second half of one trajectory, as orbitrun's do.
    Point x = Flow::start;
    move(x, Flow::length / 2, tolerance);
    for (int member = 0; member < trajectories; ++member) {
      move(x, Flow::length / 2 / trajectories, tolerance);
      State s;
      // Without a nudge the members would be pieces of one trajectory for a while.
      for (int i = 0; i < dim; ++i) s[i] = x[i] * (1 + 1e-5 * normal(random));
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

  static void print_end(double time, double tolerance, char** start) {
    Point x;
    using Long = std::array<long double, dim>;
    Long exact;
    for (int i = 0; i < dim; ++i) exact[i] = x[i] = std::stod(start[i]);
    move(x, time, tolerance);
    // Fehlberg's estimate of the error overlooks kinks, so the reference is Dormand and Prince's method.
    auto stepper = odeint::make_controlled(1e-18L, 1e-18L, odeint::runge_kutta_dopri5<Long, long double>());
    odeint::integrate_adaptive(stepper, velocity<Long>, exact, 0.0L, static_cast<long double>(time), 0.01L);
    std::puts("variable,value,exact");
    for (int i = 0; i < dim; ++i) std::printf("%d,%.17g,%.17g\n", i, x[i], double(exact[i]));
  }

  static int main(int argc, char** argv) {
    if (argc == 6 && std::string(argv[1]) == "spectrum") {
      print_spectrum(std::stoi(argv[2]), std::stod(argv[3]), std::stod(argv[4]), std::stod(argv[5]));
    } else if (argc == 4 + dim && std::string(argv[1]) == "move") {
      print_end(std::stod(argv[2]), std::stod(argv[3]), argv + 4);
    } else {
      std::fprintf(stderr, "usage: %s spectrum TRAJECTORIES TIME TRANSIENT TOLERANCE\n", argv[0]);
      std::fprintf(stderr, "       %s move TIME TOLERANCE X1 X2 ...\n", argv[0]);
      return 2;
    }
    return 0;
  }
};
