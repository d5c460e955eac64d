"""One person entered twice could win two grants: finding such records, and settling them."""
