"""The main list and the reserve list, as the jury reads them."""
