package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
)

// A table holds chosen numbers of each row of a CSV file, by the row's key.
type table map[string][]float64

// scan calls visit with each row's key and its numbers in some columns.
func scan(source io.Reader, key string, columns []string, visit func(key string, numbers []float64) error) error {
	reader := csv.NewReader(source)
	header, err := reader.Read()
	if err != nil {
		return fmt.Errorf("a table has no header: %w", err)
	}
	var places []int
	for _, name := range append([]string{key}, columns...) {
		if !slices.Contains(header, name) {
			return fmt.Errorf("a table has no column %s, only %v", name, header)
		}
		places = append(places, slices.Index(header, name))
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		numbers := make([]float64, len(columns))
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(cells[places[i+1]], 64); err != nil {
				return err
			}
		}
		if err := visit(cells[places[0]], numbers); err != nil {
			return err
		}
	}
}

func scanFile(path, key string, columns []string, visit func(key string, numbers []float64) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(scan(file, key, columns, visit), file.Close())
}

func parseTable(source io.Reader, key string, columns ...string) (table, error) {
	t := table{}
	return t, scan(source, key, columns, t.add)
}

func readTable(path, key string, columns ...string) (table, error) {
	t := table{}
	return t, scanFile(path, key, columns, t.add)
}

func (t table) add(key string, numbers []float64) error {
	if _, doubled := t[key]; doubled {
		return fmt.Errorf("a table has two rows for %s", key)
	}
	t[key] = numbers
	return nil
}

// sameFiles reports whether two files have the same bytes.
func sameFiles(a, b string) (bool, error) {
	first, err := os.ReadFile(a)
	if err != nil {
		return false, err
	}
	second, err := os.ReadFile(b)
	return slices.Equal(first, second), err
}
