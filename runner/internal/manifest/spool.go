package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// casesInMemory is the number of cases that a spool holds before it needs a file.
const casesInMemory = 64

// A Spool is a list of cases that takes the same memory however long it grows.
// The zero value is an empty list.
type Spool struct {
	first []Record
	rest  *os.File
}

// Add appends a case.
func (s *Spool) Add(c Record) (err error) {
	if len(s.first) < casesInMemory {
		s.first = append(s.first, c)
		return nil
	}
	if s.rest == nil {
		if s.rest, err = os.CreateTemp("", "orbitrun-"); err == nil {
			err = os.Remove(s.rest.Name()) // so that a kill leaves nothing behind
		}
	}
	if err == nil {
		err = json.NewEncoder(s.rest).Encode(c)
	}
	if err != nil {
		return fmt.Errorf("cannot keep the record of the run in a temporary file: %w", err)
	}
	return nil
}

// Each visits the cases in order, until visit fails.
func (s *Spool) Each(visit func(Record) error) error {
	for _, c := range s.first {
		if err := visit(c); err != nil {
			return err
		}
	}
	if s.rest == nil {
		return nil
	}
	for lines := json.NewDecoder(io.NewSectionReader(s.rest, 0, math.MaxInt64)); ; {
		var c Record
		if err := lines.Decode(&c); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("cannot read back the record of the run: %w", err)
		}
		if err := visit(c); err != nil {
			return err
		}
	}
}

// Close frees the spool's file.
func (s *Spool) Close() {
	if s.rest != nil {
		_ = s.rest.Close() // Nothing will read it again.
	}
}
