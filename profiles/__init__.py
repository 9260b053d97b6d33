"""The SQLite store of people, their weights and their history."""
