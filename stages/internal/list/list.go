// Package list builds slices from functions.
package list

// Make returns a value for each index from 0 to n − 1.
func Make[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}
