"""The error that users see."""


class StoreError(Exception):
    """The store could not do as asked. The text says what was found and what to do."""
