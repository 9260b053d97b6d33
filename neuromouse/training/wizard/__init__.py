"""What the caregiver's windows do, apart from drawing."""
