// The Lyapunov spectrum of u_t = -u u_x - u_xx - u_xxxx at L = 22, with 32 modes, by
// Krogstad's ETDRK4 and FFTW. One trajectory and its tangent vectors go through each
// transform together. The grid has 96 points, FFTW's fastest near the 97 that would
// leave the last mode free of aliasing too.
//
// Usage: PROGRAM TRAJECTORIES TIME TRANSIENT STEP
// It prints CSV, and on standard error the seconds that it took after planning.
#include <fftw3.h>

#include <array>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <vector>

constexpr int modes = 32, points = 96, exponents = 8, vectors = 1 + exponents;
// A vector holds the real and imaginary parts of the modes from 1 on; the mean stays 0.
constexpr int size = 2 * modes, padded = points / 2 + 2;
constexpr double length = 22;

using Vector = std::array<double, size>;
using State = std::array<Vector, vectors>;

// phi returns the ETD function of an order, as a mean over a circle (Kassam and Trefethen).
double phi(int order, double z) {
  constexpr int nodes = 32;
  double sum = 0;
  for (int j = 0; j < nodes; j++) {
    const std::complex<double> w = z + std::polar(1.0, M_PI * (j + 0.5) / nodes);
    std::complex<double> value = std::exp(w);
    for (int n = 0; n < order; n++) value = (value - 1 / std::tgamma(n + 1)) / w;
    sum += value.real();
  }
  return sum / nodes;
}

class Stepper {
 public:
  explicit Stepper(double h) {
    for (int i = 0; i < size; i++) {
      const double k = 2 * M_PI / length * (i / 2 + 1), z = h * (k * k - k * k * k * k);
      slope[i] = k / points;
      halfDecay[i] = std::exp(z / 2), halfFirst[i] = h / 2 * phi(1, z / 2), halfSecond[i] = h * phi(2, z / 2);
      decay[i] = std::exp(z), first[i] = h * phi(1, z), second[i] = 2 * h * phi(2, z);
      middle[i] = h * (2 * phi(2, z) - 4 * phi(3, z)), last[i] = h * (4 * phi(3, z) - phi(2, z));
    }
    auto* spectra = reinterpret_cast<fftw_complex*>(spectrum);
    down = fftw_plan_many_dft_c2r(1, &points, vectors, spectra, nullptr, 1, padded, grid[0], nullptr, 1, points, FFTW_PATIENT);
    up = fftw_plan_many_dft_r2c(1, &points, vectors, grid[0], nullptr, 1, points, spectra, nullptr, 1, padded, FFTW_PATIENT);
  }

  void step(State& u) {
    evaluate(u, opening);
    each([&](int v, int i) { stage[v][i] = halfDecay[i] * u[v][i] + halfFirst[i] * opening[v][i]; });
    evaluate(stage, change);
    each([&](int v, int i) { stage[v][i] += halfSecond[i] * (change[v][i] -= opening[v][i]); });
    evaluate(stage, rate);
    each([&](int v, int i) {
      const double w = decay[i] * u[v][i] + first[i] * opening[v][i], d = rate[v][i] - opening[v][i];
      stage[v][i] = w + second[i] * d;
      u[v][i] = w + middle[i] * (d + change[v][i]);
    });
    evaluate(stage, rate);
    each([&](int v, int i) { u[v][i] += last[i] * (rate[v][i] - opening[v][i]); });
  }

 private:
  template <class F>
  static void each(F f) {
    for (int v = 0; v < vectors; v++) {
#pragma GCC ivdep
      for (int i = 0; i < size; i++) f(v, i);
    }
  }

  // evaluate gives -(u^2/2)_x for the state, and -(u v)_x for each tangent vector v.
  void evaluate(const State& in, State& out) {
    for (int v = 0; v < vectors; v++) {
      spectrum[v][0] = spectrum[v][1] = 0;
      std::memcpy(spectrum[v] + 2, in[v].data(), sizeof(Vector));
      std::memset(spectrum[v] + 2 + size, 0, sizeof(double) * (2 * padded - 2 - size));
    }
    fftw_execute(down);
    for (int v = 1; v < vectors; v++)
      for (int j = 0; j < points; j++) grid[v][j] *= grid[0][j];
    for (int j = 0; j < points; j++) grid[0][j] *= grid[0][j] / 2;
    fftw_execute(up);
    for (int v = 0; v < vectors; v++) {
#pragma GCC ivdep
      for (int i = 0; i < size; i += 2) {
        out[v][i] = slope[i] * spectrum[v][i + 3];
        out[v][i + 1] = -slope[i] * spectrum[v][i + 2];
      }
    }
  }

  alignas(64) double spectrum[vectors][2 * padded];
  alignas(64) double grid[vectors][points];
  alignas(64) State stage, opening, change, rate;
  alignas(64) Vector slope, halfDecay, halfFirst, halfSecond, decay, first, second, middle, last;
  fftw_plan down, up;
};

double dot(const Vector& a, const Vector& b) {
  double sums[8] = {}, sum = 0;
  for (int i = 0; i < size; i += 8)
    for (int j = 0; j < 8; j++) sums[j] += a[i + j] * b[i + j];
  for (double part : sums) sum += part;
  return sum;
}

// advance returns the logarithm of each tangent vector's growth over a time.
std::array<double, exponents> advance(Stepper& stepper, State& u, double time, double h) {
  constexpr long between = 100;
  std::array<double, exponents> stretches{};
  for (long left = std::lround(time / h); left > 0; left--) {
    stepper.step(u);
    if (left % between != 1) continue;
    for (int v = 1; v < vectors; v++) {
      for (int w = 1; w < v; w++) {
        const double overlap = dot(u[v], u[w]);
        for (int i = 0; i < size; i++) u[v][i] -= overlap * u[w][i];
      }
      const double norm = std::sqrt(dot(u[v], u[v]));
      for (double& x : u[v]) x /= norm;
      stretches[v - 1] += std::log(norm);
    }
  }
  return stretches;
}

int main(int argc, char** argv) {
  if (argc != 5) return std::fprintf(stderr, "usage: %s TRAJECTORIES TIME TRANSIENT STEP\n", argv[0]), 2;
  const int trajectories = std::atoi(argv[1]);
  const double time = std::atof(argv[2]), transient = std::atof(argv[3]), h = std::atof(argv[4]);
  static Stepper stepper(h);
  const auto started = std::chrono::steady_clock::now();
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  std::array<double, exponents> sums{}, squares{};
  for (int member = 0; member < trajectories; member++) {
    alignas(64) State u{};
    for (Vector& vector : u)
      for (int i = 0; i < size / 2; i++) vector[i] = 0.3 * normal(random) * std::exp(-0.2 * i);
    advance(stepper, u, transient, h);
    const auto stretches = advance(stepper, u, time, h);
    for (int k = 0; k < exponents; k++) sums[k] += stretches[k] / time, squares[k] += std::pow(stretches[k] / time, 2);
  }
  std::printf("quantity,mean,standard_error\n");
  for (int k = 0; k < exponents; k++) {
    const double mean = sums[k] / trajectories;
    std::printf("exponent_%d,%.10g,%.3g\n", k + 1, mean, std::sqrt((squares[k] / trajectories - mean * mean) / (trajectories - 1)));
  }
  std::fprintf(stderr, "%.6f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
}
