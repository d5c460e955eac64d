"""What everything stands on: the site, accounts, campaigns, mail, PDFs and spreadsheets."""
