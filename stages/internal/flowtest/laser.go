package flowtest

import "math"

// Laser returns the intensity of a single-mode laser as an 8-bit converter records
// it: pulses that grow, and then collapse. The model is Haken's, whose field is x of
// the Lorenz equations, here with σ = 2, ρ = 15 and β = 1/4.
func Laser(length int, samplesPerPulse float64) []float64 {
	const sigma, rho, beta, pulse, substeps, transient = 2, 15, 0.25, 3.55, 40, 300
	// ahead returns u advanced by a time with the velocity at v.
	ahead := func(u, v [3]float64, time float64) [3]float64 {
		return [3]float64{u[0] + time*sigma*(v[1]-v[0]), u[1] + time*(v[0]*(rho-v[2])-v[1]), u[2] + time*(v[0]*v[1]-beta*v[2])}
	}
	u, step := [3]float64{1, 1, 12}, pulse/samplesPerPulse/substeps
	intensities, highest := make([]float64, length), 0.0
	for i := -transient; i < length; i++ {
		for range substeps {
			u = ahead(u, ahead(u, u, step/2), step)
		}
		if i >= 0 {
			intensities[i], highest = u[0]*u[0], max(highest, u[0]*u[0])
		}
	}
	for i, intensity := range intensities {
		intensities[i] = math.Round(2 + 253*intensity/highest)
	}
	return intensities
}
