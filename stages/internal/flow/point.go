package flow

import (
	"fmt"
	"strings"
)

// Describe spells a point for a message. A long one is cut short.
func Describe(x []float64) string {
	const most, shown = 12, 6
	if len(x) <= most {
		return fmt.Sprintf("%.6g", x)
	}
	return fmt.Sprintf("%s and %d more]", strings.TrimSuffix(fmt.Sprintf("%.6g", x[:shown]), "]"), len(x)-shown)
}
