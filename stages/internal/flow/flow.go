// Package flow is how the rest of the mathematics sees a differential equation:
// as something that steps a batch of trajectories, with their tangent vectors.
package flow

// Lanes is the number of trajectories that a stepper advances together.
const Lanes = 8

// Rounding is the tolerance at which truncation is lost in rounding error.
const Rounding = 1e-16

// A Flow is an autonomous differential equation.
type Flow interface {
	Dim() int
	NewStepper(Options) Stepper
}

// Options say what a stepper carries, and its relative error in a step.
type Options struct {
	Tolerance float64
	// Tangents is the number of tangent vectors in each lane.
	Tangents         int
	TangentTolerance float64
	// MaxStep bounds the length of a step, unless it is 0.
	MaxStep float64
}

// A Stepper advances each of its lanes independently of the others. It is for
// one goroutine, and does not allocate. Tangent vectors lie one after another.
type Stepper interface {
	Dim() int
	// Velocity evaluates the equations at x. Where they jump, it takes the side
	// that the flow goes to.
	Velocity(dst, x []float64)

	SetState(lane int, x []float64)
	SetTangents(lane int, vectors []float64)
	State(lane int, dst []float64)
	Tangents(lane int, dst []float64)

	// Step advances each lane by at most steps[lane], which may be negative, and
	// replaces that with the step taken: NaN where the solution is not finite. A
	// lane whose limit is zero is idle, and loses its state.
	Step(steps *[Lanes]float64)
	// Within gives the state and the velocity at time t after the start of the
	// lane's last step. A step ends where the equations have a kink or a jump, so
	// both are smooth within it.
	Within(lane int, t float64, x, v []float64)
}

// An Interleaved stepper keeps each component of a tangent vector side by side for
// all lanes, where a caller may work on them together between steps.
type Interleaved interface {
	// InterleavedTangents points to those components, vector after vector. They are
	// up to date only from this call until the next step.
	InterleavedTangents() []*[Lanes]float64
}

// An Obstacle is the part of the equations that keeps a lane's steps short, or stops it.
type Obstacle struct {
	// Term is as its formula spells it. It is empty if no term is to blame.
	Term string
	// Cause says what is wrong with the term, if more is known than that it varies fast.
	Cause string
}

// An Explainer is a Stepper that can say what hindered a lane's last step.
type Explainer interface {
	Obstacle(lane int) Obstacle
}
