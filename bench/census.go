package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// A census counts distinct prime cycles.
type census struct{ cycles, symbols int }

// takeCensus counts a table's cycles. It holds one row at a time, and relies on
// their order to see that none is doubled.
func takeCensus(path string, maxLength int) (c census, err error) {
	previous := "0"
	err = scanFile(path, "itinerary", nil, func(word string, _ []float64) error {
		if len(word) > maxLength || !isPrime(word) || cmp.Or(cmp.Compare(len(word), len(previous)), cmp.Compare(word, previous)) <= 0 {
			return fmt.Errorf("%q, after %s, is not a further prime cycle of at most %d symbols", word, previous, maxLength)
		}
		previous = word
		c.cycles++
		c.symbols += len(word)
		return nil
	})
	return c, err
}

// isPrime reports whether a word is binary and smaller than all its rotations.
func isPrime(word string) bool {
	for i := 1; i < len(word); i++ {
		if word[i:]+word[:i] <= word {
			return false
		}
	}
	return strings.Trim(word, "01") == ""
}

// lorenzCycles returns the number of prime binary words up to a length, without
// the word 0, which is no cycle of the Lorenz flow. The counts M of each length
// follow from Σ d·M(d) = 2^n, summed over the divisors d of n.
func lorenzCycles(maxLength int) (total int) {
	counts := make([]int, maxLength+1)
	for n := 1; n <= maxLength; n++ {
		points := 1 << n
		for d := 1; d < n; d++ {
			if n%d == 0 {
				points -= d * counts[d]
			}
		}
		counts[n] = points / n
		total += counts[n]
	}
	return total - 1
}

// compareLorenzPeriods checks a table against the published periods. It returns
// their number, and the largest difference.
func compareLorenzPeriods(path string) (count int, largest float64, err error) {
	const allowed = 1e-10
	published, err := readTable("testdata/reference/lorenz-cycles.csv", "itinerary", "period")
	if err != nil {
		return 0, 0, err
	}
	err = scanFile(path, "full_itinerary", []string{"full_period"}, func(itinerary string, ours []float64) error {
		theirs := published[itinerary]
		if theirs == nil {
			return nil
		}
		if largest = max(largest, math.Abs(ours[0]-theirs[0])); math.IsNaN(largest) || largest > allowed {
			return fmt.Errorf("the cycle %s has the period %v, but Viswanath's is %v", itinerary, ours[0], theirs[0])
		}
		count++
		return nil
	})
	if err == nil && count != len(published) {
		err = fmt.Errorf("%d cycles have the itineraries of the %d published ones", count, len(published))
	}
	return count, largest, err
}
