from tests.caregiver import bedside

__all__ = ["bedside"]
