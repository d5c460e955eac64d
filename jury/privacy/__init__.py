"""A person's data: download, erasure and anonymisation."""
