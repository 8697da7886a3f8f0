package cache

const (
	// applicationID marks the file's header. It spells "orbi".
	applicationID = 0x6f726269
	// formatVersion is the file's user_version.
	formatVersion = 1
)

// Keys and hashes are hexadecimal. Results are only ever in a BLOB, out of reach
// of SQLite's conversions.
const schema = `
CREATE TABLE chunks (
	hash TEXT NOT NULL,
	part INTEGER NOT NULL,
	data BLOB NOT NULL,
	PRIMARY KEY (hash, part)
);
CREATE TABLE results (
	key    TEXT PRIMARY KEY,
	output TEXT NOT NULL,
	tables TEXT NOT NULL,
	facts  TEXT NOT NULL,
	seal   TEXT NOT NULL,
	run    TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE packs (
	family TEXT NOT NULL,
	hash   TEXT NOT NULL,
	system TEXT NOT NULL,
	run    TEXT NOT NULL,
	hints  BLOB NOT NULL,
	PRIMARY KEY (family, hash)
);
CREATE TABLE drawings (
	key     TEXT PRIMARY KEY,
	subject TEXT NOT NULL,
	hash    TEXT NOT NULL,
	seal    TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE runs (
	number     INTEGER PRIMARY KEY AUTOINCREMENT,
	id         TEXT NOT NULL UNIQUE,
	experiment TEXT NOT NULL,
	path       TEXT NOT NULL,
	started    INTEGER NOT NULL,
	record     TEXT NOT NULL,
	seal       TEXT NOT NULL
);
CREATE TABLE cases (
	run        INTEGER NOT NULL,
	position   INTEGER NOT NULL,
	experiment TEXT NOT NULL,
	variant    TEXT NOT NULL,
	point      TEXT NOT NULL,
	record     TEXT NOT NULL,
	seal       TEXT NOT NULL,
	PRIMARY KEY (run, position)
);
CREATE INDEX cases_by_place ON cases (experiment, variant, point, run);
`
