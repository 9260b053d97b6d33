"""The clinician's window, and the PDF."""
