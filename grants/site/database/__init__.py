"""What makes SQLite and PostgreSQL behave alike: folded keys, snapshots and long lists."""
