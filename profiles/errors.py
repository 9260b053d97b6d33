"""The error that users see."""


class StoreError(Exception):
    """The store could not do as asked. The text says what was found and what to do."""


class DamagedError(StoreError):
    """The database is damaged. Opening the store again puts the last backup in its place."""
