"""What everything stands on: the site, accounts, campaigns, mail and spreadsheets."""
