package cache

import (
	"database/sql"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// Garbage counts what a collection removes. Bytes is the size of its blobs.
type Garbage struct {
	Runs, Results, Packs, Drawings int
	Bytes                          int64
}

// Collect removes all but the runs that [keptRuns] chooses and what they used,
// and the results with the spared keys. It then shrinks the file. In a read-only
// cache it only counts.
func (c *Cache) Collect(keep int, spared ...string) (garbage Garbage, err error) {
	if c.options.ReadOnly {
		err = c.retry(func() error {
			garbage, err = sweep(c.db, keep, spared, func(string, string) error { return nil })
			return err
		})
		return garbage, err
	}
	err = c.write(func(tx *sql.Tx) error {
		garbage, err = sweep(tx, keep, spared, func(statement, name string) error {
			_, err := tx.Exec(statement, name)
			return err
		})
		if err == nil {
			_, err = tx.Exec(`DELETE FROM cases WHERE run NOT IN (SELECT number FROM runs)`)
		}
		return err
	})
	if err != nil {
		return Garbage{}, err
	}
	return garbage, c.exec(`VACUUM; PRAGMA wal_checkpoint(TRUNCATE)`)
}

// keptRuns chooses, for each variant of each experiment, the latest keep runs
// that finished, the latest with no failure, and any later ones that were cut
// short or are still going.
func keptRuns(runs []Run, keep int) (kept []Run) {
	type slot struct{ name, path, variant string }
	finished, succeeded := map[slot]int{}, map[slot]bool{}
	for _, run := range slices.Backward(runs) {
		wanted := false
		for _, variant := range run.Variants {
			s := slot{run.Name, run.Path, variant}
			switch run.State {
			case manifest.Done:
				wanted = wanted || finished[s] < keep || !succeeded[s]
				finished[s]++
				succeeded[s] = true
			case manifest.Failed:
				wanted = wanted || finished[s] < keep
				finished[s]++
			default:
				wanted = wanted || finished[s] == 0
			}
		}
		if wanted {
			kept = append(kept, run)
		}
	}
	return kept
}

// A marker finds what the kept runs lead to. Run ids, keys and hashes cannot be
// mistaken for each other, so one set holds them all.
type marker struct {
	q      querier
	remove func(statement, name string) error
	live   map[string]bool
	err    error
}

func (m *marker) mark(names ...string) {
	for _, name := range names {
		m.live[name] = name != ""
	}
}

// prune removes the rows of a table that judge does not keep, and counts them.
// judge is given the columns asked for, the first of which identifies the row.
func (m *marker) prune(table string, columns []string, grouping string, judge func(row []string) bool) int {
	var dead []string
	row, into := make([]string, len(columns)), make([]any, len(columns))
	for i := range row {
		into[i] = &row[i]
	}
	if m.err == nil {
		m.err = eachRow(m.q, func(rows *sql.Rows) error {
			err := rows.Scan(into...)
			if err == nil && !judge(row) {
				dead = append(dead, row[0])
			}
			return err
		}, "SELECT "+strings.Join(columns, ", ")+" FROM "+table+" "+grouping)
	}
	for i := 0; i < len(dead) && m.err == nil; i++ {
		m.err = m.remove("DELETE FROM "+table+" WHERE "+columns[0]+" = ?", dead[i])
	}
	return len(dead)
}

// sweep passes all that the kept runs do not lead to, to remove.
func sweep(q querier, keep int, spared []string, remove func(statement, name string) error) (g Garbage, err error) {
	m := marker{q: q, remove: remove, live: map[string]bool{}}
	m.mark(spared...)
	runs, err := readRuns(q)
	if err != nil {
		return g, err
	}
	for _, run := range keptRuns(runs, keep) {
		m.mark(run.ID)
		err := readCases(q, run.Number, func(one manifest.Record) error {
			for _, s := range one.Stages {
				m.mark(s.Key, s.Tables)
			}
			return nil
		}, func(error) error { return nil })
		if err != nil {
			return g, err
		}
	}
	g.Runs = m.prune("runs", []string{"id"}, "", func(row []string) bool { return m.live[row[0]] })
	g.Results = m.prune("results", []string{"key", "run", "output", "tables", "facts"}, "", func(row []string) bool {
		key, run, output, tables := row[0], row[1], row[2], row[3]
		var facts Facts
		if !m.live[key] && !m.live[run] || json.Unmarshal([]byte(row[4]), &facts) != nil {
			return false
		}
		m.mark(append(facts.Families, output, tables)...)
		return true
	})
	holdsIfOwned := func(row []string) bool {
		hash, owners := row[1], row[2:]
		owned := slices.ContainsFunc(owners, func(owner string) bool { return m.live[owner] })
		if owned {
			m.mark(hash)
		}
		return owned
	}
	g.Packs = m.prune("packs", []string{"rowid", "hash", "family", "run"}, "", holdsIfOwned)
	g.Drawings = m.prune("drawings", []string{"key", "hash", "subject"}, "", holdsIfOwned)
	m.prune("chunks", []string{"hash", "sum(length(data))"}, "GROUP BY hash", func(row []string) bool {
		if size, err := strconv.ParseInt(row[1], 10, 64); err == nil && !m.live[row[0]] {
			g.Bytes += size
		}
		return m.live[row[0]]
	})
	return g, m.err
}
